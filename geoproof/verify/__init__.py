"""The mpmath reference, and the checks of a method. They return plain findings."""
