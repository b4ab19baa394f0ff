"""Read users' files into designs, graphs and p-values."""
