! Input of reals that have a unit. The emitter copies each procedure `*_rk` for each kind in use.
!
! REAL is given `kind(number)`, since -freal-4-real-8 promotes a declared kind but not an argument.
module real_input
  use decimals
  use format_input
  use list_values
  implicit none

  integer, parameter :: rk = kind(1.0)

contains

  pure logical function converts(name)
    integer, intent(in) :: name

    converts = name > 0
    if (converts) converts = names(name)%action > keeps
  end function converts

  ! Reads `text` without the compiler's help where the result is certain to be the same.
  pure subroutine parse_quickly_rk(io, text, needs_point, number, is_done)
    type(statement), intent(in) :: io
    character(*), intent(in) :: text
    logical, intent(in) :: needs_point
    real(rk), intent(out) :: number
    logical, intent(out) :: is_done
    real(extended) :: low, high
    logical :: is_negative

    number = 0
    is_done = digits(number) < digits(low) .and. rounds_by_default(io)
    if (.not. is_done) return
    call bracket_value(text, merge(',', '.', has_decimal_comma(io)), needs_point, low, high, is_negative, is_done)
    is_done = is_done .and. high <= huge(number) .and. (low >= tiny(number) .or. high <= 0)
    if (.not. is_done) return
    number = real(low, kind(number))
    is_done = real(high, kind(number)) <= number
    if (is_negative) number = -number
  end subroutine parse_quickly_rk

  pure subroutine parse_value_rk(io, item, number)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: item
    real(rk), intent(out) :: number
    logical :: is_done

    call parse_quickly_rk(io, io%value%chars(:io%value%length), .false., number, is_done)
    if (is_done) return
    ! A leading comma would be taken for a separator.
    call replace(io%descriptors, merge('0', ' ', io%value%chars(1:1) == ',' .and. io%value%length > 1))
    call append(io%descriptors, io%value%chars(:io%value%length))
    if (scan(io%value%chars(:io%value%length), '*') == 0 .and. io%value%chars(:io%value%length) /= ',') then
      read (io%descriptors%chars(:io%descriptors%length), *, decimal=io%decimal, round=io%round, &
        iostat=io%outcome) number
      is_done = io%outcome == 0
    end if
    if (.not. is_done) call refuse_value(io, item, ': not a real number: ')
  end subroutine parse_value_rk

  pure subroutine refuse_value(io, item, why)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: item, why

    call fail(io, merge(io%outcome, unit_error, io%outcome > 0), item)
    io%outcome = 0
    call append(io%message, why)
    call append_quoted(io%message, io%value%chars(:io%value%length), '"')
  end subroutine refuse_value

  ! Comparing a NaN would stop a program that traps invalid operations.
  pure logical function is_finite_rk(number)
    real(rk), intent(in) :: number

    ! flang lacks EXPONENT in the widest kind. With fast mathematics, it does not tell an infinity.
    is_finite_rk = digits(number) > digits(1.0_extended)
    if (.not. is_finite_rk) is_finite_rk = exponent(real(number, extended)) <= maxexponent(1.0_extended)
    if (is_finite_rk) is_finite_rk = abs(number) <= huge(number)
  end function is_finite_rk

  pure subroutine convert_rk(io, item, name, number)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: item
    integer, intent(in) :: name
    real(rk), intent(inout) :: number
    integer :: action
    real(rk) :: given

    if (name <= 0 .or. io%status /= 0) return
    action = names(name)%action
    if (action == keeps) return
    given = number
    if (action /= widens) then
      if (names(name)%has_offset) number = number - real(names(name)%subtract, kind(number)) ! only for offsets
      if (action == multiplies) number = number*real(names(name)%factor, kind(number))
      if (action == divides) number = number/real(names(name)%factor, kind(number))
      if (names(name)%has_offset) number = number + real(names(name)%add, kind(number)) ! only for offsets
    else ! only for widening
      number = real((real(number, widest) - names(name)%subtract)*names(name)%factor + names(name)%add, kind(number))
    end if
    if (is_finite_rk(number)) return
    if (.not. is_finite_rk(given)) return
    call fail(io, unit_error, item)
    call append(io%message, ': the value is too large once converted')
  end subroutine convert_rk

  ! Reads a list-directed value. `name` and `text_in` are as for `take_name`.
  subroutine get_rk(io, x, item, family, name, text_in)
    type(statement), intent(inout) :: io
    real(rk), intent(inout) :: x
    character(*), intent(in) :: item
    integer, intent(in) :: family, text_in
    integer, intent(inout) :: name
    real(rk) :: number

    call next_value(io, named_item)
    if (io%value%length == 0) return
    call parse_value_rk(io, item, number)
    if (io%status == 0) call take_name(io, item, family, name, text_in)
    call convert_rk(io, item, name, number)
    if (io%status == 0) x = number
  end subroutine get_rk

  subroutine get_vector_rk(io, x, item, family, name, text_in)
    type(statement), intent(inout) :: io
    real(rk), intent(inout) :: x(:)
    character(*), intent(in) :: item
    integer, intent(in) :: family, text_in
    integer, intent(inout) :: name
    integer :: i

    do i = 1, size(x)
      call get_rk(io, x(i), item, family, name, text_in + min(size(x) - i, no_text - text_in))
      if (io%status /= 0 .or. io%is_ended) return
    end do
  end subroutine get_vector_rk

  subroutine get_array_rk(io, x, values, item, family, name, text_in)
    type(statement), intent(inout) :: io
    integer, intent(in) :: values, family, text_in
    real(rk), intent(inout) :: x(values)
    character(*), intent(in) :: item
    integer, intent(inout) :: name

    call get_vector_rk(io, x, item, family, name, text_in)
  end subroutine get_array_rk

  ! Reads a value under the format, and its name if the format has a U for it.
  subroutine edit_rk(io, x, item, family)
    type(statement), intent(inout) :: io
    real(rk), intent(inout) :: x
    character(*), intent(in) :: item
    integer, intent(in) :: family
    real(rk) :: number
    integer :: name, last
    logical :: is_done, is_empty, has_name

    call obey_controls(io, .true.)
    if (io%status /= 0) return
    last = io%at + io%edit%width - 1
    is_done = io%scale == 0 .and. is_real_edit(io)
    if (is_done .and. .not. io%is_whole) call reach(io, last, 0)
    if (is_done) is_done = last <= io%record%length .and. io%status == 0
    if (is_done) call parse_quickly_rk(io, io%record%chars(io%at:last), .true., number, is_done)
    is_empty = .false.
    if (is_done) then
      io%at = last + 1
      io%size = io%size + io%edit%width
    else
      call take_value_field(io, named_item, 0)
      if (io%status /= 0) return
      is_empty = len_trim(io%value%chars(:io%value%length)) == 0
      call start_descriptors(io)
      call append_descriptor(io)
      call append(io%descriptors, ':)')
      read (io%value%chars(:io%value%length), io%descriptors%chars(:io%descriptors%length), &
        iostat=io%outcome) number
      if (io%outcome /= 0) call refuse_value(io, item, ': not a real number for its edit descriptor: ')
    end if
    has_name = .false.
    if (io%status == 0) call next_name(io, has_name)
    if (has_name .and. io%status == 0) then
      name = find_name(family, io%word%chars(:io%word%length))
      if (is_accepted(name)) then
        call convert_rk(io, item, name, number)
      else if (io%ran_out .and. is_empty .and. io%word%length == 0) then
        call check_end_of_record(io)
      else
        call refuse_word(io, item, family)
      end if
    end if
    if (io%status == 0) x = number
    call check_end_of_record(io)
  end subroutine edit_rk

  pure logical function is_real_edit(io)
    type(statement), intent(in) :: io
    character :: letter

    is_real_edit = io%edit%width > 0
    if (.not. is_real_edit) return
    letter = io%format%chars(io%edit%first:io%edit%first)
    is_real_edit = iachar(letter) >= iachar('D') .and. iachar(letter) <= iachar('G')
  end function is_real_edit

  subroutine edit_vector_rk(io, x, item, family)
    type(statement), intent(inout) :: io
    real(rk), intent(inout) :: x(:)
    character(*), intent(in) :: item
    integer, intent(in) :: family
    integer :: i

    do i = 1, size(x)
      call edit_rk(io, x(i), item, family)
      if (io%status /= 0) return
    end do
  end subroutine edit_vector_rk

  subroutine edit_array_rk(io, x, values, item, family)
    type(statement), intent(inout) :: io
    integer, intent(in) :: values, family
    real(rk), intent(inout) :: x(values)
    character(*), intent(in) :: item

    call edit_vector_rk(io, x, item, family)
  end subroutine edit_array_rk

  ! Appends `io%value` to `io%text`, converted, in digits that read back exactly.
  pure subroutine respell_rk(io, item, name)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: item
    integer, intent(in) :: name
    real(rk) :: number
    character(50) :: figures
    character(7) :: rounding
    logical :: is_done

    call parse_value_rk(io, item, number)
    call convert_rk(io, item, name, number)
    is_done = digits(number) + 10 < digits(1.0_extended) .and. rounds_by_default(io) .and. is_finite_rk(number)
    if (is_done) call append_decimal(io%text, real(number, extended), is_done)
    if (is_done) return
    ! gfortran 9 takes no function in ROUND=.
    rounding = counter_rounding(io, sign(real(1, kind(number)), number) < 0)
    write (figures, '(es50.39e5)', decimal=io%decimal, round=rounding) number
    call append(io%text, figures(verify(figures, ' '):))
  end subroutine respell_rk

  ! The mode in which to write a number, so that the statement's own mode rounds it back.
  pure character(7) function counter_rounding(io, is_negative)
    type(statement), intent(in) :: io
    logical, intent(in) :: is_negative

    select case (upper(io%round(1:1)))
    case (iachar('U'))
      counter_rounding = 'down'
    case (iachar('D'))
      counter_rounding = 'up'
    case (iachar('Z'))
      counter_rounding = merge('down', 'up  ', is_negative)
    case default
      counter_rounding = 'nearest'
    end select
  end function counter_rounding

end module real_input
