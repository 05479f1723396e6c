"""What data centres send beside the samples: stations, responses and earthquakes."""
