"""What every layer uses: errors, limits, exact numbers, labels, threads and progress."""
