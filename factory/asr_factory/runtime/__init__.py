"""Recognition with a finished bundle. It needs no network and no training library."""
