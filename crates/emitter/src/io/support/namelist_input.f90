! Namelist input. The group's text is rewritten into `io%text`, with its values converted and their
! names taken out, for a native READ.
module namelist_input
  use groups
  use real_input
  implicit none

contains

  ! After a failure the text ends before the value at fault.
  subroutine prepare_group(io, group, first_name)
    type(statement), intent(inout) :: io
    integer, intent(in) :: group, first_name
    character(63) :: name
    integer :: at, found

    name = members(group)%name
    call find_group(io, name(:len_trim(name)))
    call load_group(io)
    call replace(io%text, '&')
    call append(io%text, name(:len_trim(name)))
    call append(io%text, ' ')
    if (io%status == 0) call rewrite_group(io, group, first_name)
    call append(io%text, ' /')
    at = 0
    do
      found = index(io%text%chars(at + 1:io%text%length), line_feed)
      if (found == 0) exit
      at = at + found
      io%text%chars(at:at) = ' '
    end do
  end subroutine prepare_group

  ! Moves past `&name`, skipping comments and the strings of other groups.
  subroutine find_group(io, name)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: name
    logical :: in_other
    integer :: first
    character :: c

    in_other = .false.
    call next_record(io)
    do while (io%status == 0)
      c = peek(io, io%at)
      io%at = io%at + 1
      if (io%at > io%record%length .or. c == '!') then
        if (c == '/') in_other = .false.
        call next_record(io)
      else if (c == '&' .or. c == '$') then
        first = io%at
        io%at = after_name(io, first)
        if (same_letters(io%record%chars(first:io%at - 1), name)) then
          if (after_token(io, io%at) == io%at .or. peek(io, io%at) == '!') return
        end if
        in_other = io%at > first .and. .not. same_letters(io%record%chars(first:io%at - 1), 'end')
      else if (in_other .and. (c == '"' .or. c == "'")) then
        io%at = io%at + index(io%record%chars(io%at:io%record%length), c)
      else if (c == '/') then
        in_other = .false.
      end if
    end do
  end subroutine find_group

  ! Makes the rest of the group one record without comments, with a line feed after each line.
  subroutine load_group(io)
    type(statement), intent(inout) :: io
    character :: c, quote
    integer :: at

    quote = line_feed
    do while (io%status == 0)
      c = ' '
      do at = io%at, io%record%length
        c = io%record%chars(at:at)
        if (iachar(c) >= iachar('0') .or. iachar(c) == iachar(' ')) cycle
        if (quote /= line_feed) then
          if (c == quote) quote = line_feed
        else if (c == '"' .or. c == "'") then
          quote = c
        else if (c == '!' .or. c == '/' .or. c == '&') then
          exit
        else if (c == '$') then
          if (.not. is_name_character(peek(io, max(at - 1, 1))) .or. at == 1) exit
          if (same_letters(io%record%chars(at:min(at + 3, io%record%length)), '$end')) exit
          if (peek(io, after_blanks(io, at + 1)) == line_feed) exit
        end if
      end do
      call append(io%text, io%record%chars(io%at:at - 1))
      if (at <= io%record%length .and. c /= '!') then
        call load_end(io, at)
        exit
      end if
      if (quote == line_feed) call append(io%text, line_feed)
      call next_record(io)
    end do
    call append(io%text, ' /')
    call move_buffer(io%text, io%record)
    call reserve(io%text, io%record%length)
    io%at = 1
    io%in_group = .true.
  end subroutine load_group

  ! What clings to the slash is kept, since it may be the rest of a name such as `km/hour`.
  pure subroutine load_end(io, at)
    type(statement), intent(inout) :: io
    integer, intent(in) :: at

    if (peek(io, at) == '/') then
      if (scan(peek(io, at + 1), '!&$') == 0) call append(io%text, io%record%chars(at:after_token(io, at + 1) - 1))
    else if (is_letter(peek(io, at + 1))) then
      if (same_letters(io%record%chars(at + 1:after_name(io, at + 1) - 1), 'end')) return
      call fail(io, unit_error, 'the namelist group is not ended before ')
      call append(io%message, io%record%chars(at:after_name(io, at + 1) - 1))
    end if
  end subroutine load_end

  subroutine rewrite_group(io, group, first_name)
    type(statement), intent(inout) :: io
    integer, intent(in) :: group, first_name
    integer :: last_names(group:members(group)%last), copied, equals
    type(assignment) :: current, next
    logical :: was_separated

    copied = 0
    current = assignment()
    do while (io%status == 0)
      io%at = after_blanks(io, io%at)
      equals = 0
      if (is_letter(io%record%chars(io%at:io%at))) call find_designator(io, group, io%at, next, equals)
      if (equals > 0) then
        if (next%member == 0) then
          io%value_start = io%at
          call fail(io, unit_error, 'the namelist group has no object ')
          call append(io%message, io%record%chars(next%first:next%last))
          exit
        end if
        current = next
        last_names(current%member:members(current%member)%last) = first_name
        io%at = equals + 1
        io%is_separated = .true.
        cycle
      end if
      was_separated = io%is_separated
      io%is_separated = .true.
      io%value_start = io%at
      call next_value(io, number_item)
      if (io%is_ended) exit
      if (io%value%length > 0 .and. current%member > 0) then
        call rewrite_value(io, group, current, last_names, copied)
      else if (was_separated .or. .not. io%is_separated) then
        current%values = current%values + io%repeats + 1
      end if
      io%repeats = 0
    end do
    call append(io%text, io%record%chars(copied + 1:io%value_start - 1))
  end subroutine rewrite_group

  ! Deals `r*c name` out to the members that take it. `copied` characters of the record are done.
  pure subroutine rewrite_value(io, group, current, last_names, copied)
    type(statement), intent(inout) :: io
    integer, intent(in) :: group
    type(assignment), intent(inout) :: current
    integer, intent(inout) :: last_names(group:), copied
    type(assignment) :: next
    integer :: leaf, taken, room, times, before, first, last, equals, name

    call append(io%text, io%record%chars(copied + 1:io%value_start - 1))
    copied = io%value_start - 1
    before = io%text%length
    ! A word before `=` is an object: a line feed hides it from the value.
    call find_word(io, first, last)
    if (last >= first .and. first > io%at) then
      call find_designator(io, group, first, next, equals)
      if (equals > 0) io%record%chars(io%at:io%at) = line_feed
    end if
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
        call take_name(io, io%record%chars(current%first:current%last), members(leaf)%family, &
          last_names(leaf), merge(0, no_text, text_follows(current, times + io%repeats)))
        if (io%status == 0) name = last_names(leaf)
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

  ! The emitter replaces this with one branch for each kind that the file's groups hold.
  pure subroutine respell(io, value_kind, item, name)
    type(statement), intent(inout) :: io
    integer, intent(in) :: value_kind, name
    character(*), intent(in) :: item

    if (value_kind == rk) call respell_rk(io, item, name)
  end subroutine respell

end module namelist_input
