C     The reactor's optimiser. It runs every ten seconds, and keeps its
C     variables from run to run. Function 47 sets its mode: 1 advises
C     the operator, and 2 moves the set points.
C
C     Every run checks that the plant is fit to be optimised. Every five
C     minutes one also fits a model to the last moves, and solves a
C     linear program for the next move.
C
C     J counts the stations: 1 is TIC101, and 2 is FIC101. K counts the
C     model's responses, Y: 1 is the tar, 2 the cooling water, and 3 the
C     product in the outflow. The logarithm of Y(K) changes by PERF(K)
C     for a degree F, and by PERGPM(K) for a GPM of feed.
      DIMENSION SET(2), SENT(2), AIM(2), Y(3), YWAS(3), NOW(4)
      DIMENSION TABLE(8,5), COPY(8,3), FIT(3), PERF(3), PERGPM(3)
      DIMENSION A(4,4), B(4), C(4), X(4), CELLS(40), ACELLS(16)
      EQUIVALENCE (TABLE, CELLS), (A, ACELLS, COPY)
      COMMON IBAD, IALARM
      CALL MODE (M, NEW)
      IF (NEW) 1, 1, 2
    1 IF (PRICE) 2, 2, 10
C
C     THE FIGURES TO CHANGE. Dollars for a mole of product, for a gallon
C     of feed, and for a gallon of cooling water:
    2 PRICE = .50
      CFEED = .05
      CWATER = .01
C     The most tar, in ppm, and the most cooling water, in GPM:
      TARMAX = 49.6
      WATMAX = 9.8
C     The set points' ranges, which lie inside the stations' stops:
      TMIN = 118.
      TMAX = 132.5
      FMIN = 22.
      FMAX = 31.8
C     The longest move of each:
      TMOVE = 2.
      FMOVE = 1.
C     A row of TABLE is a move of each set point, and what that did to
C     the logarithm of each Y. Rows 1 to 4 stay as a plant test left
C     them: a degree up, a GPM up, and twice no move.
      DO 3 N = 1, 40
    3 CELLS(N) = 0.
      TABLE(1,1) = 1.
      TABLE(1,3) = .15
      TABLE(1,4) = -.02
      TABLE(1,5) = .04
      TABLE(2,2) = 1.
      TABLE(2,3) = -.03
      TABLE(2,4) = .07
      TABLE(2,5) = -.03
C     IDOWN is the reason for standing down, and IHELD a station that
C     did not follow. KNOWN is 1 while the last choice still holds.
C     ISINCE is the second of the day at which settling began.
      IDOWN = 0
      IHELD = 0
      KNOWN = 0
      ITELL = 1
      ISINCE = -1
C
C     READ THE PLANT. FI102 swings after a move, so it is read only for
C     its alarm. The water comes from the jacket's heat balance instead.
   10 CALL CLOCK (IH, IM, IS)
      NOW(1) = IH / 10
      NOW(2) = IH - 10 * NOW(1)
      NOW(3) = IM / 10
      NOW(4) = IM - 10 * NOW(3)
      ITIME = (IH * 60 + IM) * 60 + IS
      IBAD = 0
      IALARM = 0
      SET(1) = SCAN(24)
      SET(2) = SCAN(25)
      OFFSET = SCAN(1) - SET(1)
      FLOW = SCAN(3)
      WATER = SCAN(4)
      RISE = SCAN(5) - SCAN(6)
      Y(1) = SCAN(27)
      Y(2) = 6.819 * SCAN(23) / MAXF(RISE, 1.)
      Y(3) = 1000. - SCAN(11)
C
C     LOOK FOR A REASON TO STAND DOWN. IWHY chooses its message.
      IWHY = 1
      CALL CONTAC (1, N)
      IF (N) 11, 11, 81
   11 IWHY = 2
      IF (IBAD) 12, 12, 81
   12 IWHY = 3
      IF (FLOW - 10.) 81, 13, 13
   13 IWHY = 4
      IF (IALARM) 14, 14, 81
   14 IWHY = 5
      IF (OFFSET * OFFSET - 16.) 15, 15, 81
   15 IF (M - 2) 17, 16, 16
   16 IWHY = 6
      CALL FROZEN (N)
      IF (N) 17, 17, 82
C     In closed loop, a station that is not where it was sent is at a
C     stop, or the operator has it. Otherwise it has to settle.
   17 IF (KNOWN) 30, 30, 18
   18 DO 20 J = 1, 2
      IF (ABSF(SET(J) - SENT(J)) - .15) 20, 20, 19
   19 ISINCE = ITIME
      IF (M - 2) 20, 80, 80
   20 CONTINUE
      IHELD = 0
C
C     FIT THE MODEL, once the plant has had five minutes to settle.
   30 IFRESH = 0
      IF (ISINCE) 32, 31, 31
   31 IF (MOD(ITIME - ISINCE + 86400, 86400) - 295) 60, 32, 32
   32 ISINCE = ITIME
      DT = SET(1) - TWAS
      DF = SET(2) - FWAS
      TWAS = SET(1)
      FWAS = SET(2)
C     Rows 5 to 8 fade, so that what a bad sensor taught does not last.
C     The last move takes its turn among them, unless it was so small
C     that it would show only the disturbances.
      DO 33 K = 1, 5
      DO 33 N = 5, 8
   33 TABLE(N,K) = .9 * TABLE(N,K)
      IROW = 0
      IF (KNOWN) 36, 36, 34
   34 IF (DT * DT + DF * DF - .5) 36, 35, 35
   35 MOVES = MOD(MOVES + 1, 4)
      IROW = MOVES + 5
      TABLE(IROW,1) = DT
      TABLE(IROW,2) = DF
   36 DO 40 K = 1, 3
      YLOG = LOGF(MAXF(Y(K), 1.))
      IF (IROW) 38, 38, 37
   37 TABLE(IROW,K+2) = REACH(YLOG - YWAS(K), .5)
   38 YWAS(K) = YLOG
      DO 39 N = 1, 8
      COPY(N,1) = TABLE(N,1)
      COPY(N,2) = TABLE(N,2)
   39 COPY(N,3) = TABLE(N,K+2)
      CALL REGRES (COPY, COPY(1,3), 8, 2, 8, FIT)
      PERF(K) = FIT(2)
   40 PERGPM(K) = FIT(3)
C
C     CHOOSE THE MOVE. X(1) and X(2) are the set points, above the least
C     that one move can make them. C is what each earns in an hour.
      DT = REACH(TMIN - SET(1), TMOVE)
      DF = REACH(FMIN - SET(2), FMOVE)
      WORTH = PRICE * .2271 * Y(3)
      SALES = WORTH * SET(2)
      COST = 60. * CWATER * Y(2)
      C(1) = SALES * PERF(3) - COST * PERF(2)
      C(2) = SALES * PERGPM(3) - COST * PERGPM(2) + WORTH - 60. * CFEED
C     Rows 1 and 2 are the limits on tar and water. X(3) and X(4) pass
C     them at a heavy cost, for when one move cannot get back inside.
      DO 50 N = 1, 16
   50 ACELLS(N) = 0.
      A(1,1) = PERF(1)
      A(1,2) = PERGPM(1)
      A(1,3) = -1.
      B(1) = LOGF(TARMAX) - YWAS(1) - PERF(1) * DT - PERGPM(1) * DF
      C(3) = -9999.
      A(2,1) = PERF(2)
      A(2,2) = PERGPM(2)
      A(2,4) = -1.
      B(2) = LOGF(WATMAX) - YWAS(2) - PERF(2) * DT - PERGPM(2) * DF
      C(4) = -9999.
C     Rows 3 and 4 are the most that one move can make the set points.
      A(3,1) = 1.
      B(3) = REACH(TMAX - SET(1), TMOVE) - DT
      A(4,2) = 1.
      B(4) = REACH(FMAX - SET(2), FMOVE) - DF
      CALL LINPRO (A, B, C, 4, 4, 4, X, Z, N)
      AIM(1) = SET(1) + DT + X(1)
      AIM(2) = SET(2) + DF + X(2)
      KNOWN = 1
      IFRESH = 1
C
C     MAKE THE MOVE, a step in each run. A step starts from where the
C     station is, so nothing winds up. It is also too short for the 340
C     to ring the alarm if the station does not follow.
   60 IF (KNOWN) 99, 99, 61
   61 MOVING = 0
      DO 65 J = 1, 2
      SENT(J) = SET(J)
      GAP = AIM(J) - SET(J)
      IF (GAP * GAP - .025) 65, 62, 62
   62 MOVING = 1
      IF (M - 2) 65, 63, 63
C     While one station is known to be held, only that one is tried.
   63 IF (IHELD + J - 3) 64, 65, 64
   64 SENT(J) = SET(J) + REACH(GAP, .4)
      CALL SETPT (J, SENT(J), N)
   65 CONTINUE
C     Advice is typed when it is fresh, and a move when it has been
C     made. ITELL is 1 while a line is owed.
      IF (M - 2) 66, 67, 67
   66 IF (IFRESH) 99, 99, 67
   67 IF (MOVING) 69, 69, 68
   68 ITELL = 1
      IF (M - 2) 69, 99, 99
   69 IF (IDOWN) 71, 71, 70
   70 TYPE 109, NOW
      IDOWN = 0
   71 IF (ITELL) 99, 99, 72
   72 ITELL = 0
      IF (M - 2) 73, 74, 74
   73 TYPE 110, NOW, AIM, Y(1), Y(2)
      GO TO 99
   74 TYPE 111, NOW, SET, Y(1), Y(2)
      GO TO 99
C
C     STAND DOWN, and type each reason once. A step that a station did
C     not take is withdrawn. After a freeze there is no need to settle.
   80 CALL SETPT (J, SET(J), N)
      IHELD = J
      IWHY = 6 + J
   81 ISINCE = ITIME
   82 KNOWN = 0
      ITELL = 1
      IF (IDOWN - IWHY) 83, 99, 83
   83 IDOWN = IWHY
      GO TO (84, 85, 86, 87, 88, 89, 90, 91), IWHY
   84 TYPE 101, NOW
      GO TO 99
   85 TYPE 102, NOW, IBAD
      GO TO 99
   86 TYPE 103, NOW
      GO TO 99
   87 TYPE 104, NOW, IALARM
      GO TO 99
   88 TYPE 105, NOW
      GO TO 99
   89 TYPE 106, NOW
      GO TO 99
   90 TYPE 107, NOW
      GO TO 99
   91 TYPE 108, NOW
   99 CALL EXIT
  101 FORMAT (4I1, ' OPTIMISER STANDS DOWN: REACTOR TRIPPED')
  102 FORMAT (4I1, ' OPTIMISER STANDS DOWN: POINT', I3,
     1  ' BAD OR OFF SCAN')
  103 FORMAT (4I1, ' OPTIMISER STANDS DOWN: FEED STOPPED')
  104 FORMAT (4I1, ' OPTIMISER STANDS DOWN: POINT', I3, ' IN ALARM')
  105 FORMAT (4I1, ' OPTIMISER STANDS DOWN: TI101 FAR FROM SET POINT')
  106 FORMAT (4I1, ' OPTIMISER STANDS DOWN: OUTPUTS ARE FROZEN')
  107 FORMAT (4I1, ' OPTIMISER STANDS DOWN: TIC101 TAKEN OR AT A STOP')
  108 FORMAT (4I1, ' OPTIMISER STANDS DOWN: FIC101 TAKEN OR AT A STOP')
  109 FORMAT (4I1, ' OPTIMISER RESUMES')
  110 FORMAT (4I1, ' OPTIMISER ADVISES TIC101', F6.1, ' FIC101', F5.1,
     1  ' AT TAR', F6.1, ' WATER', F5.1)
  111 FORMAT (4I1, ' OPTIMISER HAS SET TIC101', F6.1, ' FIC101', F5.1,
     1  ' AT TAR', F6.1, ' WATER', F5.1)
      END

C     Point N. It is noted if it has no reading, or is in alarm.
      FUNCTION SCAN (N)
      COMMON IBAD, IALARM
      CALL POINT (N, SCAN, I)
      IF (I + 2) 1, 1, 2
    1 IBAD = N
    2 IF (I) 3, 4, 3
    3 IALARM = N
    4 RETURN
      END

C     As much of a change as lies within BOUND of zero.
      FUNCTION REACH (CHANGE, BOUND)
      REACH = MAXF(-BOUND, MINF(BOUND, CHANGE))
      RETURN
      END
