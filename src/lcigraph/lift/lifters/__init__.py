"""The lifters: XML, JSON or statements become a record's tree, by a field table."""
