"""One module for each public function that builds, changes or measures a bundle."""
