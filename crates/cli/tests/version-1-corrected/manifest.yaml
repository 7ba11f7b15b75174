version: 1
name: corrected
cases:
  total:
    system:
      name: total
      states:
        x:
          range:
          - -1.0
          - 1.0
          points: 21
      inputs:
        u:
          values:
          - -0.1
          - 0.1
      noise:
        d:
          data: inputs/c1dc1f999385351a-1.csv
      next:
        x: x + u + d
      constraint:
        box:
          x:
          - -1.0
          - 1.0
    specification:
      horizon: 2.0
  pandas:
    system:
      name: pandas
      states:
        x:
          range:
          - -1.0
          - 1.0
          points: 9
      noise:
        d:
          data: inputs/6556526843360c90-1.csv
      next:
        x: x + d
      constraint:
        box:
          x:
          - -1.0
          - 1.0
    specification:
      horizon: 1.0
  half:
    system:
      name: half
      states:
        n:
          integers:
          - 0.0
          - 4.0
      next:
        n: n
      constraint:
        box:
          n:
          - 0.0
          - 2.0
      initial:
        n: 2.5
  dial:
    system:
      name: dial
      states:
        a:
          range:
          - 0.0
          - 360.0
          points: 4
          boundary: periodic
      next:
        a: a + 90
      constraint:
        all:
        - not:
            box:
              a:
              - 300.0
              - 360.0
        - not:
            ball:
              center:
                a: 350.0
              radius: 10.0
      initial:
        a: 90.0
  rates:
    model:
      file: inputs/86646fd62616012e.tra
      unsafe: unsafe
      name: ctmc
    specification:
      horizon: 1.0
  long:
    model:
      file: inputs/a91ab2157703112c.tra
      unsafe: unsafe
      name: long
    specification:
      horizon: 1.0
alphas:
- 1.0
- 0.5
