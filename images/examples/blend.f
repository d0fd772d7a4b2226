C     Finds the cheapest blend of three ores, by linear programming.
C     LINPRO takes rows of the form A X .LE. B and makes C X largest,
C     so a lower limit and the costs go in with their signs changed.
      DIMENSION A(4,3), B(4), C(3), X(3)
      CALL ORE (A, C, 1, 62., 0.9, 14.)
      CALL ORE (A, C, 2, 55., 0.2, 12.)
      CALL ORE (A, C, 3, 48., 0.6, 7.)
C     The shares add up to one, which takes two rows.
      B(1) = 1.
      B(2) = -1.
C     At least 56 per cent iron, and at most 0.6 per cent sulphur.
      B(3) = -56.
      B(4) = 0.6
      CALL LINPRO (A, B, C, 4, 3, 4, X, Z, IERR)
      IF (IERR) 20, 10, 20
   10 TYPE 1, X, -Z
    1 FORMAT (6HSHARES, 3F7.3 / 10HCOST A TON, F7.2)
      STOP
   20 TYPE 2
    2 FORMAT (25HNO BLEND MEETS THE LIMITS)
      END

      SUBROUTINE ORE (A, C, J, FERRUM, SULFUR, COST)
      DIMENSION A(4,3), C(3)
      A(1,J) = 1.
      A(2,J) = -1.
      A(3,J) = -FERRUM
      A(4,J) = SULFUR
      C(J) = -COST
      RETURN
      END
