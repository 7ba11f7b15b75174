# The benchmarks of other tools. Each system's file names its source, and docs/performance.md has their figures.
#   od-*       IntervalMDP.jl and IntervalMDPAbstractions.jl
#   syscore-*  SySCoRe
#   impact-*   IMPaCT
version: 1
isolate: true
cases:
  od-parking: {system: systems/od-parking.yaml}
  od-robot-reach: {system: systems/od-robot-reach.yaml}
  od-van-der-pol: {system: systems/od-van-der-pol.yaml}
  od-switched: {system: systems/od-switched.yaml}
  od-bas4: {system: systems/od-bas4.yaml}
  od-linear6: {system: systems/od-linear6.yaml}
  od-linear7: {system: systems/od-linear7.yaml}
  syscore-parking: {system: systems/syscore-parking.yaml}
  impact-bas7: {system: systems/impact-bas7.yaml}
figures: []
