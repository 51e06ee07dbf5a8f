"""Downloads: tables, images, the authors' files and the brief, each with its scenario."""
