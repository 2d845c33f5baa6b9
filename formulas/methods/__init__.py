"""The EPSG methods, one family a module. Every `Method` that a module here defines is in the catalogue."""
