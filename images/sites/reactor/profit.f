C     The profit in dollars an hour, as the 340 reckons it from its
C     scans. It becomes the calculated point YI101, number 28, which
C     keeps its last value while one of its readings is missing.
      CALL POINT (3, FEED, I)
      CALL POINT (4, WATER, J)
      CALL POINT (11, UNUSED, K)
      CALL POINT (27, TAR, L)
      IF (MIN(I, J, K, L) + 2) 2, 2, 1
C     The product loses 1.5% of its price for each ppm of tar above 50.
    1 GRADE = MAXF(0., MINF(1., 1. - .015 * (TAR - 50.)))
      SALES = .50 * GRADE * .227125 * FEED * (1000. - UNUSED)
C     Water beyond the allotment of 10 GPM costs 25 cents a gallon more.
      COSTS = 60. * (.05 * FEED + .01 * WATER + .25 * DIMF(WATER, 10.))
      CALL RESULT (28, SALES - COSTS)
    2 CALL EXIT
      END
