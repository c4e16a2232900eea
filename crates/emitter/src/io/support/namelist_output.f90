! Namelist output. The compiler writes the group into `io%record`, with its strings in quotes; it is
! cut into pieces as list-directed output is, with the names put in.
module namelist_output
  use groups
  use list_output
  implicit none

contains

  subroutine name_group(io, group)
    type(statement), intent(inout) :: io
    integer, intent(in) :: group
    type(assignment) :: current, next
    integer :: equals, first

    if (io%status /= 0) return
    if (io%delim == ' ') call adopt_group_delimiter(io) ! only for strings
    io%record%length = len_trim(io%record%chars(:io%record%length))
    io%in_group = .true.
    io%group = group
    io%at = after_name(io, after_blanks(io, 1) + 1)
    call append(io%text, io%record%chars(:io%at - 1))
    call end_piece(io)
    current = assignment()
    do while (io%status == 0)
      first = io%at
      io%at = after_blanks(io, io%at)
      call find_designator(io, io%at, next, equals)
      if (equals > 0 .or. peek(io, io%at) == '/') then
        call push(io%pieces, 0)
        call append(io%text, ' ')
        call append(io%text, io%record%chars(io%at:max(equals, io%at)))
        call end_piece(io)
        if (equals == 0) exit
        current = next
        io%at = equals + 1
      else
        call put_group_value(io, current, first)
      end if
    end do
  end subroutine name_group

  ! Takes the list-directed values of a structure that is no variable, written with quotes.
  subroutine put_structure(io, part)
    type(statement), intent(inout) :: io
    integer, intent(in) :: part
    type(assignment) :: current
    integer :: first, leaf, taken, room

    call check_room(io)
    if (io%needs_room .or. io%status /= 0) return
    io%record%length = len_trim(io%record%chars(:io%record%length))
    if (io%record%length == 0) return
    call append_blanks(io%text, io%padding)
    io%in_group = .true.
    io%at = 1
    current = assignment(member=part)
    do while (io%at <= io%record%length .and. io%status == 0)
      first = io%at
      call put_group_value(io, current, first)
    end do
    call find_leaf(assignment(member=part, values=current%values - 1), leaf, taken, room)
    io%owes_name = members(leaf)%sort == named_item .and. taken > 0
    call replace(io%word, members(leaf)%unit(:len_trim(members(leaf)%unit)))
    io%padding = 0
    io%follows_string = .false.
  end subroutine put_structure

  ! With no DELIM=, some compilers quote the strings of a namelist all the same.
  pure subroutine adopt_group_delimiter(io)
    type(statement), intent(inout) :: io
    character(80) :: sample
    character :: string
    integer :: status
    namelist /probe/ string

    string = 'x'
    write (sample, nml=probe, iostat=status)
    if (index(sample, '"') > 0) io%delim = 'q'
    if (index(sample, "'") > 0) io%delim = 'a'
  end subroutine adopt_group_delimiter

  ! Makes a piece of the blanks from `first` on, the next value, its name and its separator.
  subroutine put_group_value(io, current, first)
    type(statement), intent(inout) :: io
    type(assignment), intent(inout) :: current
    integer, intent(in) :: first
    integer :: leaf, taken, room, after
    logical :: is_string, has_name

    call next_value(io, number_item)
    is_string = io%value%length > 1
    if (is_string) is_string = io%value%chars(1:1) == '"'
    call append(io%text, io%record%chars(first:io%at - 1 - merge(io%value%length, 0, is_string)))
    if (is_string) call append_requoted(io) ! only for strings
    after = after_blanks(io, io%at)
    if (current%member > 0 .and. io%value%length > 0) then
      call find_leaf(current, leaf, taken, room)
      has_name = taken == 0
      if (text_follows(current, io%repeats + 1) .and. .not. has_name) then ! only for structures
        has_name = .not. is_separator(io, peek(io, after)) .and. scan(peek(io, after), '/'//line_feed) == 0
      end if
      if (members(leaf)%sort == named_item .and. has_name) then
        call append_name(io, members(leaf)%unit(:len_trim(members(leaf)%unit)))
      end if
      current%values = current%values + io%repeats + 1
    end if
    io%repeats = 0
    if (is_separator(io, peek(io, after))) then
      call append(io%text, io%record%chars(io%at:after))
      io%at = after + 1
    end if
    call push(io%pieces, merge(-io%text%length, io%text%length, is_string))
  end subroutine put_group_value

  pure subroutine append_requoted(io)
    type(statement), intent(inout) :: io
    integer :: at

    call replace(io%word, '')
    at = 2
    do while (at < io%value%length)
      call append(io%word, io%value%chars(at:at))
      at = at + merge(2, 1, io%value%chars(at:at) == '"')
    end do
    if (delimiter(io) == ' ') then
      call append(io%text, io%word%chars(:io%word%length))
    else
      call append_quoted(io%text, io%word%chars(:io%word%length), delimiter(io))
    end if
  end subroutine append_requoted

end module namelist_output
