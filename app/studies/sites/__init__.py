"""The three kinds of site assessment, and the frame that they fill."""
