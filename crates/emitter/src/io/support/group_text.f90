! Finds a namelist group in the file, and makes its text one record.
module group_text
  use groups
  implicit none

contains

  subroutine read_group(io, group)
    type(statement), intent(inout) :: io
    integer, intent(in) :: group
    character(63) :: name

    io%group = group
    name = members(group)%name
    call find_group(io, name(:len_trim(name)))
    if (io%status == end_of_file .and. .not. io%is_external) call excuse_absence(io) ! only for internal files
    call load_group(io)
  end subroutine read_group

  ! Some compilers take a group that an internal file lacks to be empty.
  pure subroutine excuse_absence(io)
    type(statement), intent(inout) :: io
    character :: sample, string
    integer :: status
    namelist /probe/ string

    sample = ' '
    read (sample, nml=probe, iostat=status)
    if (status /= 0) return
    io%status = 0
    call replace(io%record, '/')
  end subroutine excuse_absence

  ! Moves past `&name`, skipping comments and the strings of other groups. gfortran finds a group
  ! anywhere in a line, even in prose, so a quote that its line does not close starts no string.
  ! Other compilers skip a line that starts with anything else.
  subroutine find_group(io, name)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: name
    logical :: in_other
    integer :: first
    character :: c, quote

    in_other = .false.
    quote = line_feed
    call next_record(io)
    do while (io%status == 0)
      c = peek(io, io%at)
      io%at = io%at + 1
      if (io%at > io%record%length + 1) then
        call next_record(io)
      else if (quote /= line_feed) then
        if (c == quote) quote = line_feed
      else if (c == '&' .or. c == '$') then
        first = io%at
        io%at = after_name(io, first)
        if (same_letters(io%record%chars(first:io%at - 1), name)) then
          if (after_token(io, io%at) == io%at .or. peek(io, io%at) == '!') return
        end if
        in_other = io%at > first .and. .not. same_letters(io%record%chars(first:io%at - 1), 'end')
      else if (c == '!' .or. .not. (is_gfortran .or. in_other .or. is_blank(c))) then
        io%at = io%record%length + 1
      else if (in_other .and. (c == '"' .or. c == "'")) then
        if (.not. is_gfortran .or. index(io%record%chars(io%at:io%record%length), c) > 0) quote = c
      else if (c == '/') then
        in_other = .false.
      end if
      if (io%at <= io%record%length) io%at = after_blanks(io, io%at)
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
        select case (iachar(io%record%chars(at:at)))
        case (iachar(' '), iachar('0'):)
          cycle
        end select
        c = io%record%chars(at:at)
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

end module group_text
