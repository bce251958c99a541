"""What any program needs: errors, files, workers and progress."""
