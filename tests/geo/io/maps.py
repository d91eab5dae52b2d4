"""One small town in every kind of street file. Mill Road takes 100 s, and Hill Road 200 s."""

import gzip
import re
from xml.sax.saxutils import quoteattr

import geopandas
import osmium
import osmnx
import shapely

from tests.scenarios.samples import layer
from tests.towns import at, write_osm

MILL_ROAD = [(0, 0), (500, 0), (1000, 0)]
HILL_ROAD = [(0, 0), (0, 500), (1000, 500), (1000, 0)]


def town(folder, mill_road=(), middle=(), more=()):
    """With these tags on Mill Road, and on the node in its middle."""
    ways = [(MILL_ROAD, {"name": "Mill Road"} | dict(mill_road)), (HILL_ROAD, {}), *more]
    path = write_osm(folder / "town.osm", ways)
    tags = "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in dict(middle).items())
    return edited(path, r'(<node id="2"[^>]*)/>', rf"\1>{tags}</node>")


def edited(path, pattern, replacement):
    text, changes = re.subn(pattern, replacement, path.read_text("utf-8"))
    assert changes
    path.write_text(text, "utf-8")
    return path


def as_xml(path):
    return path


def as_gzip(path):
    (packed := path.with_suffix(".osm.gz")).write_bytes(gzip.compress(path.read_bytes()))
    return packed


def as_pbf(path):
    with osmium.SimpleWriter(packed := path.with_suffix(".osm.pbf")) as writer:
        for element in osmium.FileProcessor(path):
            writer.add(element)
    return packed


def as_graphml(path):
    keys, settings = re.findall(r'<tag k="([^"]+)"', path.read_text("utf-8")), osmnx.settings
    before = settings.useful_tags_way, settings.useful_tags_node
    settings.useful_tags_way = settings.useful_tags_node = keys
    try:
        graph = osmnx.graph_from_xml(path, retain_all=True, simplify=False)
    finally:
        settings.useful_tags_way, settings.useful_tags_node = before
    osmnx.save_graphml(graph, saved := path.with_suffix(".graphml"))
    return saved


def line(*points):
    return shapely.LineString([(at(*point)["lon"], at(*point)["lat"]) for point in points])


def features(path, *shapes, **columns):
    return layer(path, geopandas.GeoDataFrame(columns, geometry=list(shapes), crs=4326))
