"""Tests that use the joint distribution of normal or t statistics."""
