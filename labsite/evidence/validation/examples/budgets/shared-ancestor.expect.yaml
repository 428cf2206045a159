source: Closed form
expect:
- {path: results.total.u, value: 0.212132034355964, tolerance: 2.0e-07}
- {path: results.difference.u, value: 0.0707106781186548, tolerance: 7.0e-08}
