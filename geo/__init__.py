"""Streets, travel times, closures and airspace. Metres and seconds throughout."""
