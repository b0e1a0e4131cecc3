"""A gearbox of several speeds as data, its sizing, and its analysis speed by speed."""
