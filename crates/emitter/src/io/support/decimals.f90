! Everyday decimal numbers, read and written without the cost of an I/O statement.
module decimals
  use tables
  implicit none

contains

  ! Reads `io%value` as `low <= abs(value) <= high`, a range far narrower than a double's spacing.
  ! Anything but a plain number of up to 18 digits, within `10**(+-decades)`, is left to the compiler.
  pure subroutine bracket_value(io, decades, needs_point, low, high, is_negative, is_plain)
    type(statement), intent(in) :: io
    integer, intent(in) :: decades
    logical, intent(in) :: needs_point
    real(extended), intent(out) :: low, high
    logical, intent(out) :: is_negative, is_plain
    integer(int64) :: whole
    integer :: power, figures, exponent_part, at, point, first
    logical :: is_tiny
    character :: c

    low = 0
    high = 0
    is_negative = .false.
    is_plain = .false.
    c = achar(upper(io%round(1:1)))
    if (c /= 'P' .and. c /= 'N') return
    do first = 1, io%value%length
      if (iachar(io%value%chars(first:first)) /= iachar(' ')) exit
    end do
    if (first > io%value%length) return
    is_negative = io%value%chars(first:first) == '-'
    if (is_negative .or. io%value%chars(first:first) == '+') first = first + 1

    whole = 0
    figures = 0
    point = 0
    do at = first, io%value%length
      c = io%value%chars(at:at)
      if (iachar(c) >= iachar('0') .and. iachar(c) <= iachar('9')) then
        if (figures == 18) return
        whole = 10*whole + (iachar(c) - iachar('0'))
        if (whole > 0) figures = figures + 1
      else if (point == 0 .and. c == merge(',', '.', has_decimal_comma(io))) then
        point = at
      else
        exit
      end if
    end do
    if (at - first == min(point, 1) .or. (needs_point .and. point == 0)) return
    power = merge(point + 1 - at, 0, point > 0)

    if (at < io%value%length .and. (c == 'E' .or. c == 'e' .or. c == 'D' .or. c == 'd')) then
      is_tiny = io%value%chars(at + 1:at + 1) == '-'
      at = at + merge(2, 1, is_tiny .or. io%value%chars(at + 1:at + 1) == '+')
      call take_number(io%value%chars(:io%value%length), at, exponent_part)
      if (exponent_part < 0) return
      power = power + merge(-exponent_part, exponent_part, is_tiny)
    end if
    if (at <= io%value%length .or. abs(power + figures) >= min(decades, 280)) return

    ! The power of ten is off by fewer than 32 roundings.
    low = scaled(real(whole, extended), power)
    high = low*(1 + 32*epsilon(low))
    low = low*(1 - 32*epsilon(low))
    is_plain = .true.
  end subroutine bracket_value

  pure real(extended) function scaled(number, power)
    real(extended), intent(in) :: number
    integer, intent(in) :: power

    if (power >= 0) then
      scaled = number*10.0_extended**power
    else
      scaled = number/10.0_extended**(-power)
    end if
  end function scaled

  ! Appends 18 digits and an exponent, from which a double precision number reads back exactly.
  pure subroutine append_decimal(text, number)
    type(buffer), intent(inout) :: text
    real(extended), intent(in) :: number
    integer :: power

    power = floor((exponent(number) - 1)*log10(2d0)) - 17
    call append_integer(text, int(scaled(number, -power), int64))
    call append(text, 'e')
    call append_integer(text, int(power, int64))
  end subroutine append_decimal

end module decimals
