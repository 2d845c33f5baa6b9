"""Transformations that exist only as their owners' programs."""

from geoproof.formulas import undefined

form_function = undefined(
    1036,
    "its only parameter is a program of the Schleswig-Holstein survey office, which holds the control points."
    " Neither they nor a formula are in the dataset, and no public copy was found.",
)
gntrans = undefined(
    1040,
    "it is a product of Geo++, whose parameters are a program and the name of a model. The dataset describes its"
    " stages in words only, and no equations were found.",
)
maritime_provinces = undefined(
    9634,
    "it is a module of the program NBGeocalc. Neither its polynomial nor the format of its residual files was found"
    " in any public source.",
)
