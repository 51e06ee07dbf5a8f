"""What surrounds every page: the header, the sliders, notices and the link."""
