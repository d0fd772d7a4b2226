C     Fits a straight line to each set of cards; try calibrate.dat.
C     A set is a title, a count, and that many pairs of readings.
      DIMENSION X(50), Y(50)
   10 READ 1
    1 FORMAT (40H                                        )
      READ 2, N, (X(I), Y(I), I = 1, N)
    2 FORMAT (I2 / (8F8.3))
      XBAR = AMEAN(X, N)
      YBAR = AMEAN(Y, N)
      SXX = 0.
      SXY = 0.
      DO 20 I = 1, N
      SXX = SXX + (X(I) - XBAR)**2
   20 SXY = SXY + (X(I) - XBAR) * (Y(I) - YBAR)
      SLOPE = SXY / SXX
      ZERO = YBAR - SLOPE * XBAR
      PRINT 1
      PRINT 3, SLOPE, ZERO
    3 FORMAT (7H0SLOPE=, E13.5, 7H  ZERO=, F9.4 /
     1        29H0    SIGNAL   READING    MISS)
      DO 30 I = 1, N
      EMISS = Y(I) - ZERO - SLOPE * X(I)
   30 PRINT 4, X(I), Y(I), EMISS
    4 FORMAT (1X, 2F10.3, F8.3)
      GO TO 10
      END

      FUNCTION AMEAN(V, N)
      DIMENSION V(1)
      AMEAN = 0.
      DO 1 I = 1, N
    1 AMEAN = AMEAN + V(I) / FLOATF(N)
      RETURN
      END
