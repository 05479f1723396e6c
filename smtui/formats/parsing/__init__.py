"""What the readers share: lines, blocks of numbers, headers, units and directions."""
