"""Model to files. Nothing here touches the disk."""
