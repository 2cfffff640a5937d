"""What `pull` needs: a soda4LCA node, its zips, and the ILCD folder that they fill."""
