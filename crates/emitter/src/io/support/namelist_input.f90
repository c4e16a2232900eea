! Namelist input. The group's text is rewritten into `io%text`, with its values converted and their
! names taken out, for a native READ. That would read each number a second time, so the text is cut
! at each long array, and `fill_rk` stores its values.
module namelist_input
  use group_text
  use real_input
  implicit none

contains

  ! Rewrites the group up to its end, or to the values of `io%array`. After a failure the text ends
  ! before the value at fault.
  subroutine prepare_group(io, first_name)
    type(statement), intent(inout) :: io
    integer, intent(in) :: first_name
    character(63) :: name
    integer :: at

    name = members(io%group)%name
    call replace(io%text, '&')
    call append(io%text, name(:len_trim(name)))
    call append(io%text, ' ')
    io%array = 0
    if (io%status == 0) call rewrite_group(io, first_name)
    call append(io%text, ' /')
    do at = 1, io%text%length
      if (io%text%chars(at:at) == line_feed) io%text%chars(at:at) = ' '
    end do
  end subroutine prepare_group

  subroutine rewrite_group(io, first_name)
    type(statement), intent(inout) :: io
    integer, intent(in) :: first_name
    integer :: last_names(size(members)), copied, equals
    type(assignment) :: current

    copied = io%at - 1
    current = assignment()
    do while (io%array == 0 .and. io%status == 0)
      call next_group_value(io, current)
      if (io%is_ended) exit
      if (io%value%length > 0) then
        call refuse_hidden_designator(io)
        if (current%member > 0) call rewrite_value(io, current, last_names, copied)
        cycle
      end if
      call find_designator(io, io%at, current, equals)
      if (current%member == 0) then
        call fail(io, unit_error, 'the namelist group has no object ')
        call append(io%message, io%record%chars(current%first:current%last))
        exit
      end if
      last_names(current%member:members(current%member)%last) = first_name
      if (members(current%member)%is_long .and. after_name(io, io%at) > current%last) io%array = current%member
      io%at = equals + 1
      io%value_start = io%at
      io%is_separated = .true.
    end do
    call append(io%text, io%record%chars(copied + 1:io%value_start - 1))
  end subroutine rewrite_group

  ! Moves past null values, and counts them. `io%value` is empty if a designator or the end is next.
  subroutine next_group_value(io, current)
    type(statement), intent(inout) :: io
    type(assignment), intent(inout) :: current
    logical :: was_separated

    io%value%length = 0
    do
      io%repeats = 0
      io%at = after_blanks(io, io%at)
      io%value_start = io%at
      if (starts_designator(io, io%at)) return
      was_separated = io%is_separated
      io%is_separated = .true.
      call next_value(io, number_item)
      if (io%value%length > 0 .or. io%is_ended .or. io%status /= 0) return
      if (was_separated .or. .not. io%is_separated) then
        current%values = current%values + min(io%repeats + 1, huge(1) - current%values)
      end if
    end do
  end subroutine next_group_value

  ! Compilers find an assignment in `'a'x=1` or in `x,=1`, whose values would go unchecked.
  pure subroutine refuse_hidden_designator(io)
    type(statement), intent(inout) :: io
    character :: c, quote
    integer :: at

    quote = line_feed
    do at = 1, io%value%length
      c = io%value%chars(at:at)
      if (quote /= line_feed) then
        if (c == quote) quote = line_feed
      else if (c == '"' .or. c == "'") then
        quote = c
      else if (c == '=') then
        call refuse_value(io, 'the namelist group', ' has no separate object name before the = of ')
        return
      end if
    end do
  end subroutine refuse_hidden_designator

  ! A word that starts a designator is no unit name: a line feed hides it from the value before.
  pure subroutine hide_designator(io)
    type(statement), intent(inout) :: io
    integer :: first

    first = after_blanks(io, io%at)
    if (first == io%at) return
    if (starts_designator(io, first)) io%record%chars(io%at:io%at) = line_feed
  end subroutine hide_designator

  ! Stores the values of the assignment to `io%array`.
  subroutine fill_rk(io, x, values, item, first_name)
    type(statement), intent(inout) :: io
    integer, intent(in) :: values, first_name
    real(rk), intent(inout) :: x(values)
    character(*), intent(in) :: item
    type(assignment) :: current
    real(rk) :: number
    integer :: name

    name = first_name
    current = assignment()
    do while (io%status == 0)
      call next_group_value(io, current)
      if (io%value%length == 0) return
      if (io%repeats >= values - current%values) then
        call refuse_value(io, item, ': no element is left for ')
        return
      end if
      call hide_designator(io)
      call parse_value_rk(io, item, number)
      if (io%status == 0) call take_name(io, item, members(io%array)%family, name, no_text)
      call convert_rk(io, item, name, number)
      if (io%status /= 0) return
      x(current%values + 1:current%values + io%repeats + 1) = number
      current%values = current%values + io%repeats + 1
    end do
  end subroutine fill_rk

  ! Deals `r*c name` out to the members that take it. `copied` characters of the record are done.
  pure subroutine rewrite_value(io, current, last_names, copied)
    type(statement), intent(inout) :: io
    type(assignment), intent(inout) :: current
    integer, intent(inout) :: last_names(size(members)), copied
    integer :: leaf, taken, room, times, before, name, text_in

    call append(io%text, io%record%chars(copied + 1:io%value_start - 1))
    copied = io%value_start - 1
    before = io%text%length
    call hide_designator(io)
    do while (io%repeats >= 0 .and. io%status == 0)
      call find_leaf(current, leaf, taken, room)
      times = min(io%repeats + 1, room)
      io%repeats = io%repeats + 1 - times
      if (io%text%length > before) call append(io%text, ' ')
      if (times > 1) then
        call append_integer(io%text, int(times, int64))
        call append(io%text, '*')
      end if
      name = 0
      if (members(leaf)%sort == named_item) then
        text_in = no_text
        if (text_follows(current, times + io%repeats)) text_in = 0 ! only for structures
        call take_name(io, io%record%chars(current%first:current%last), members(leaf)%family, last_names(leaf), text_in)
        if (io%status == 0) name = last_names(leaf)
      else if (may_spill(io, members(leaf)%sort)) then ! only for structures
        call refuse_value(io, io%record%chars(current%first:current%last), ': does not suit its component: ')
      end if
      if (converts(name)) then
        call respell(io, members(leaf)%kind, io%record%chars(current%first:current%last), name)
      else
        call append(io%text, io%value%chars(:io%value%length))
      end if
      current%values = current%values + times
      io%repeats = io%repeats - 1
    end do
    if (io%status == 0) copied = io%at - 1
    if (io%status /= 0) io%text%length = before
  end subroutine rewrite_value

  ! flang gives the rest of such a value to the next component, where it would go unchecked.
  pure logical function may_spill(io, sort)
    type(statement), intent(in) :: io
    integer, intent(in) :: sort
    character :: first

    first = io%value%chars(1:1)
    may_spill = sort == integer_item .and. index(io%value%chars(:io%value%length), ',') > 0
    if (sort /= character_item) return
    may_spill = (first /= '"' .and. first /= "'") .or. io%value%chars(io%value%length:io%value%length) /= first
  end function may_spill

  ! The emitter replaces this with one branch for each kind that the file's groups hold.
  pure subroutine respell(io, value_kind, item, name)
    type(statement), intent(inout) :: io
    integer, intent(in) :: value_kind, name
    character(*), intent(in) :: item

    if (value_kind == rk) call respell_rk(io, item, name)
  end subroutine respell

end module namelist_input
