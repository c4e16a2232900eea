    integer(selected_int_kind(18)) :: top, bottom
    top = n
    bottom = d
    if (bottom == 0) then
      ! Not a number.
      y = real(bottom, kind(y))
      y = y/y
      return
    end if
    do while (.not. (btest(top, 0) .or. btest(bottom, 0)))
      top = top/2
      bottom = bottom/2
    end do
    if (mod(top, bottom) == 0) then
      y = x**(top/bottom)
    else if (bottom == 2*top) then
      y = sqrt(x)
    else if (btest(bottom, 0)) then
      ! An odd root of a negative number is real.
      y = abs(x)**(real(top, kind(y))/real(bottom, kind(y)))
      if (btest(top, 0)) y = sign(y, x)
    else
      y = x**(real(top, kind(y))/real(bottom, kind(y)))
    end if
