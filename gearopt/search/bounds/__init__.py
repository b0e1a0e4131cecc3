"""Floors under the cost of trains, which drop candidates before anything is solved."""
