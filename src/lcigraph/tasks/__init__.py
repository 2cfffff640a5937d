"""What the commands and the Python API share: each task from its checks to its last message."""
