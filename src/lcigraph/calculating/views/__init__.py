"""The tables that `calculate` can show. Each is made of one `SupplyChain` and its `Impacts`."""
