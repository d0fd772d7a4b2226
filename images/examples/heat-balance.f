C     A heat balance on the reactor, once a minute for five minutes.
C     The reaction's heat should leave with the product and the coolant.
C     Powers are in kilowatts.
      DIMENSION AVG(6), NUMBER(6)
      WARM(GPM, CP, RISE) = GPM * 3.785412 * CP * RISE / 1.8 / 60.
C     Feed flow, coolant flow, reactant left, and three temperatures
      NUMBER(1) = 3
      NUMBER(2) = 4
      NUMBER(3) = 11
      NUMBER(4) = 1
      NUMBER(5) = 5
      NUMBER(6) = 6
      TYPE 1
    1 FORMAT (41HTIME  REACTION  FROM FEED  COOLANT  ERROR)
      DO 10 MINUTE = 1, 5
      CALL MEANS (NUMBER, AVG, 6)
      REACT = AVG(1) * 3.785412 * (1. - AVG(3) / 1000.) * 50. / 60.
      FEED = WARM(AVG(1), .239, POINTF(7) - AVG(4))
      COOL = WARM(AVG(2), 4.184, AVG(5) - AVG(6))
      ERROR = REACT + FEED - COOL
      CALL CLOCK (IH, IM, IS)
      ITIME = 100 * IH + IM
   10 TYPE 2, ITIME, REACT, FEED, COOL, ERROR
    2 FORMAT (I4, F10.2, F11.2, F9.2, F7.2)
      CALL EXIT
      END

C     Averages N points over a minute.
      SUBROUTINE MEANS (NUMBER, AVG, N)
      DIMENSION NUMBER(1), AVG(1)
      DO 1 I = 1, N
    1 AVG(I) = 0.
      DO 2 K = 1, 12
      CALL WAIT (5)
      DO 2 I = 1, N
    2 AVG(I) = AVG(I) + POINTF(NUMBER(I)) / 12.
      RETURN
      END
