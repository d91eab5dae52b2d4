"""The search by small moves, for least delay where a drone may land on any truck."""
