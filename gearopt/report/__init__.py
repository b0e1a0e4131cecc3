"""Results as people read them: terminal text, HTML, CSV, drawings and outlines."""
