"""The Irish selection of Commercial Offer Data, and the prices and amounts that follow from it."""
