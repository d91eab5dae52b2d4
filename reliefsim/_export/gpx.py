"""A GPX 1.1 file for each truck: its stops as waypoints, and its way as a track."""

from datetime import UTC

from reliefsim._export.itineraries import file_stems, itineraries, moment, printable
from reliefsim._text.wording import clock
from sim.record import Record


def gpx_files(record: Record) -> dict[str, bytes]:
    from gpxpy import gpx

    steps, stems = itineraries(record), file_stems(record)
    header, files = record.scenario.header, {}
    for track in (track for track in record.tracks if track.type == "truck"):
        document, segment = gpx.GPX(), gpx.GPXTrackSegment()
        document.creator, document.name = "reliefsim", printable(f"{track.vehicle}, {header.name}")
        document.description = "A simulated route. Check the roads before you drive it."
        document.waypoints = [
            gpx.GPXWaypoint(
                step.lat,
                _west_of_the_date_line(step.lon),
                time=moment(record, step.at_s).astimezone(UTC),
                name=f"{number}. {step.words}",
                description=f"At {clock(header, step.at_s)}" + f", by {step.via}" * bool(step.via),
            )
            for number, step in enumerate(steps[track.vehicle], 1)
        ]
        segment.points = [
            gpx.GPXTrackPoint(
                lat, _west_of_the_date_line(lon), time=moment(record, second).astimezone(UTC)
            )
            for lon, lat, _, second in track.points
        ]
        document.tracks = [gpx.GPXTrack(printable(track.vehicle))]
        document.tracks[0].segments = [segment]
        files[f"drivers/{stems[track.vehicle]}.gpx"] = document.to_xml(version="1.1").encode()
    return files


def _west_of_the_date_line(lon: float) -> float:
    """GPX takes -180, but not 180."""
    return -180.0 if lon == 180 else lon
