"""One visitor's choices, and the work done for them off the event loop."""
