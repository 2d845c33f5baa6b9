"""Operations between coordinate reference systems, from definitions that pyproj supplies. It does no arithmetic here.

For tools that take any operation, `uniform` gives one interface to these and to those of `geoproof.operation`.
"""
