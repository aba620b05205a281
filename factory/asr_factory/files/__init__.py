"""Reading what users wrote, and writing without ever leaving half a file."""
