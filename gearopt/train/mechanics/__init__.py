"""Speeds, torques, forces and strength along a train."""
