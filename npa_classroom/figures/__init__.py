"""Drawing with Matplotlib: the style, the parts of pictures, and the still figures."""
