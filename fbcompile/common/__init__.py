"""What every stage uses: errors, limits, names, wording and safe output."""
