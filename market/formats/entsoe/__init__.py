"""ENTSO-E's ReserveBid and Acknowledgement documents. docs/entsoe.md gives the mapping."""
