C     Finds which of four readings explain a yield, by stepwise fitting.
C     The runs are made up: only the first and third readings matter.
      DIMENSION X(20,4), Y(20), B(5)
      DO 20 I = 1, 20
      DO 10 J = 1, 4
   10 X(I,J) = 100. + 10. * SINF(FLOATF(I * I * J))
   20 Y(I) = 40. + 0.5 * X(I,1) - 0.2 * X(I,3) + 0.1 * COSF(7. * I)
      CALL STEPRG (X, Y, 20, 4, 20, B, 4., 4.)
      TYPE 1, B(1)
    1 FORMAT (8HBEST FIT, F12.3)
      DO 40 J = 1, 4
      IF (B(J+1)) 30, 40, 30
   30 TYPE 2, B(J+1), J
    2 FORMAT (F20.3, 14H TIMES READING, I2)
   40 CONTINUE
      END
