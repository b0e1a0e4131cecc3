"""Modules and face widths: for one stage, and for whole trains under the rules that tie stages together."""
