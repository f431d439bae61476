"""What every layer uses: errors, files, progress, waves, rigid-body algebra and named modes."""
