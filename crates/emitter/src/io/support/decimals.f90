! Everyday decimal numbers, read and written without the cost of an I/O statement.
module decimals
  use tables
  implicit none

contains

  ! Reads `text` as `low <= abs(value) <= high`, a range far narrower than a double's spacing.
  ! Anything but a plain number of up to 18 digits and a modest exponent is left to the compiler.
  pure subroutine bracket_value(text, decimal_mark, needs_point, low, high, is_negative, is_plain)
    character(*), intent(in) :: text
    character, intent(in) :: decimal_mark
    logical, intent(in) :: needs_point
    real(extended), intent(out) :: low, high
    logical, intent(out) :: is_negative, is_plain
    integer(int64) :: whole
    integer :: power, at, point, first, code
    real(extended) :: slack

    low = 0
    high = 0
    is_negative = .false.
    is_plain = .false.
    code = 0
    do first = 1, len(text)
      code = iachar(text(first:first))
      if (code /= iachar(' ')) exit
    end do
    is_negative = code == iachar('-')
    if (is_negative .or. code == iachar('+')) first = first + 1

    whole = 0
    point = 0
    do at = first, len(text)
      code = iachar(text(at:at)) - iachar('0')
      select case (code)
      case (0:9)
        if (whole >= 10_int64**17) return
        whole = 10*whole + code
      case default
        if (point > 0 .or. text(at:at) /= decimal_mark) exit
        point = at
      end select
    end do
    if (at - first == min(point, 1) .or. (needs_point .and. point == 0)) return
    power = merge(point + 1 - at, 0, point > 0)
    if (at <= len(text)) call take_exponent(text, at, power)
    if (at <= len(text) .or. abs(power) > 280) return

    ! A small power of ten is exact, and any other is off by fewer than 32 roundings.
    slack = merge(4*epsilon(low), 32*epsilon(low), abs(power) <= 22)
    low = scaled(real(whole, extended), power)
    high = low*(1 + slack)
    low = low*(1 - slack)
    ! The two coincide if the processor has been set to a lower precision.
    is_plain = low < high .or. whole == 0
  end subroutine bracket_value

  ! If an exponent stands at `at`, adds it to `power` and moves past it.
  pure subroutine take_exponent(text, at, power)
    character(*), intent(in) :: text
    integer, intent(inout) :: at, power
    integer :: after, decades
    logical :: is_negative

    if (at == len(text)) return
    select case (iachar(text(at:at)))
    case (iachar('D'), iachar('E'), iachar('d'), iachar('e'))
      is_negative = text(at + 1:at + 1) == '-'
      after = at + merge(2, 1, is_negative .or. text(at + 1:at + 1) == '+')
      call take_number(text, after, decades)
      if (decades < 0 .or. decades > 999) return
      power = power + merge(-decades, decades, is_negative)
      at = after
    end select
  end subroutine take_exponent

  pure real(extended) function scaled(number, power)
    real(extended), intent(in) :: number
    integer, intent(in) :: power
    real(extended), parameter :: exact(0:22) = &
      10.0_extended**[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22]

    select case (power)
    case (0:22)
      scaled = number*exact(power)
    case (-22:-1)
      scaled = number/exact(-power)
    case (23:)
      scaled = number*10.0_extended**power
    case default
      scaled = number/10.0_extended**(-power)
    end select
  end function scaled

  ! Appends up to 19 digits and an exponent, from which a double precision number reads back exactly.
  ! It declines a zero, and any number if the processor has been set to a lower precision.
  pure subroutine append_decimal(text, number, is_done)
    type(buffer), intent(inout) :: text
    real(extended), intent(in) :: number
    logical, intent(out) :: is_done
    integer(int64) :: whole
    integer :: power

    is_done = abs(number)*(1 + 4*epsilon(number)) > abs(number)
    if (.not. is_done) return
    ! The factor is log10(2)*2**32: flang has no FLOOR for its wider reals.
    power = int(shifta(1292913986_int64*(exponent(number) - 1), 32)) - 17
    whole = int(scaled(number, -power), int64)
    ! The compiler's messages may quote the number.
    do while (mod(whole, 10_int64) == 0 .and. power /= 0)
      whole = whole/10
      power = power + 1
    end do
    call append_integer(text, whole)
    if (power == 0) return
    call append(text, 'e')
    call append_integer(text, int(power, int64))
  end subroutine append_decimal

end module decimals
