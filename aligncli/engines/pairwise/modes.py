"""Where an alignment may start and end, by the names of the kernels' `Mode`."""

# For each value of `free_ends`. Those with free ends are also called semi-global or overlap.
GLOBAL_MODES = {
    "none": "GLOBAL",
    "query": "FREE_QUERY_ENDS",
    "target": "FREE_TARGET_ENDS",
    "both": "FREE_BOTH_ENDS",
}
LOCAL_MODE = "LOCAL"
