"""The EPSG parameters that several families of projections share."""

from geoproof.formulas.language.symbols import parameter
from geoproof.units import ANGLE, LATITUDE, LENGTH, LONGITUDE, SCALE

lat0 = parameter(8801, "lat0", LATITUDE)
lon0 = parameter(8802, "lon0", LONGITUDE)
k0 = parameter(8805, "k0", SCALE)
FE = parameter(8806, "FE", LENGTH)
FN = parameter(8807, "FN", LENGTH)

latC = parameter(8811, "latC", LATITUDE)
lonC = parameter(8812, "lonC", LONGITUDE)
alphaC = parameter(8813, "alphaC", ANGLE)
gammaC = parameter(8814, "gammaC", ANGLE)
kC = parameter(8815, "kC", SCALE)
EC = parameter(8816, "EC", LENGTH)
NC = parameter(8817, "NC", LENGTH)

latF = parameter(8821, "latF", LATITUDE)
lonF = parameter(8822, "lonF", LONGITUDE)
lat1 = parameter(8823, "lat1", LATITUDE)
lat2 = parameter(8824, "lat2", LATITUDE)
EF = parameter(8826, "EF", LENGTH)
NF = parameter(8827, "NF", LENGTH)

lonO = parameter(8833, "lonO", LONGITUDE)
