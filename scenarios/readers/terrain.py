"""Gives a scenario's map its terrain, and warns of places that the terrain does not cover."""

from collections.abc import Iterable

from geo.io.layers import some_of
from geo.io.terrain import FOOT_M, with_terrain
from geo.network.streets import Network
from scenarios.model.findings import Findings, Place
from scenarios.model.schema import Depot, Request, TerrainFile
from scenarios.model.sites import Site

_UNITS_M = {None: None, "m": 1.0, "ft": FOOT_M}


def read_terrain(network: Network, given: TerrainFile, findings: Findings, place: Place) -> Network:
    try:
        path = findings.file(given.file)
        network, notes = with_terrain(network, path, _UNITS_M[given.unit], given.crs, given.nodata)
    except ValueError as error:
        findings.error(place, str(error))
        return network
    for note in notes:
        findings.warn(place, note)
    return network


def check_covered(
    network: Network, places: Iterable[tuple[Depot | Request | Site, Place]], findings: Findings
) -> None:
    if not (terrain := network.terrain):
        return
    point = network.frame.point
    if beyond := [(p, place) for p, place in places if not terrain.covers(point(p.lon, p.lat))]:
        names = some_of([repr(site.id) for site, _ in beyond], 4)
        cure = "the ground there is taken to be as high as at its edge"
        findings.warn(beyond[0][1], f"the terrain does not reach {names}; {cure}")
