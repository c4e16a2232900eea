! Parses a format at run time, and walks through it as format control does.
module formats
  use statements
  implicit none

  ! What an edit is. An invalid one makes the whole format the compiler's to report.
  integer, parameter :: invalid_edit = 0
  integer, parameter :: data_edit = 1
  integer, parameter :: name_edit = 2
  integer, parameter :: string_edit = 3
  integer, parameter :: mode_edit = 4
  integer, parameter :: scale_edit = 5
  integer, parameter :: move_edit = 6
  integer, parameter :: tab_edit = 7
  integer, parameter :: slash_edit = 8
  integer, parameter :: colon_edit = 9
  integer, parameter :: group_start = 10
  integer, parameter :: group_end = 11

contains

  ! Unless `io%has_units` is then true, `io%descriptors` is the format, for the compiler to obey.
  pure subroutine use_format(io, format)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: format

    call parse_format(io, format(:len_trim(format)))
    if (.not. io%has_units) call append(io%descriptors, format)
  end subroutine use_format

  pure subroutine use_formats(io, parts)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: parts(:)
    character(size(parts)*len(parts)) :: format
    integer :: i

    do i = 1, size(parts)
      format((i - 1)*len(parts) + 1:i*len(parts)) = parts(i)
    end do
    call use_format(io, format)
  end subroutine use_formats

  pure subroutine parse_format(io, raw)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: raw
    type(edit) :: next
    integer :: at, edits, group, last_data
    logical :: has_units

    if (scan(raw, 'Uu', back=.true.) == 0) return
    call squeeze(raw, io%format)
    if (io%format%chars(1:1) /= '(') return
    allocate (io%edits(io%format%length))
    at = 1
    group = 0
    last_data = 0
    has_units = .false.
    io%reversion = 2
    do edits = 1, size(io%edits)
      call parse_edit(io%format%chars(:io%format%length), at, next)
      next%group = group
      io%edits(edits) = next
      has_units = has_units .or. next%spaces >= 0
      if (next%name_width == 0) call fail(io, unit_error, 'the width of U cannot be zero')
      select case (next%what)
      case (invalid_edit)
        return
      case (data_edit)
        last_data = edits
      case (name_edit)
        if (last_data > 0) io%edits(last_data)%awaits_name = .true.
      case (group_start)
        if (group == 1) io%reversion = edits
        group = edits
      case (group_end)
        if (group == 1) exit
        if (io%edits(group)%times == huge(1) .and. last_data < group) return
        group = io%edits(group)%group
      end select
    end do
    if (last_data < io%reversion) io%reversion = 0
    io%has_units = has_units
  end subroutine parse_format

  ! Copies a format in upper case and without blanks, but for its strings and Holleriths, which
  ! become strings. Blanks at the end spare the parser every test of the length.
  pure subroutine squeeze(raw, format)
    character(*), intent(in) :: raw
    type(buffer), intent(inout) :: format
    integer :: at, last, first, characters

    call reserve(format, len(raw))
    at = 1
    do while (at <= len(raw))
      last = at
      if (raw(at:at) == '"' .or. raw(at:at) == "'") then
        last = at + index(raw(at + 1:), raw(at:at))
        if (last == at) exit
        call append(format, raw(at:last))
      else if (raw(at:at) == 'H' .or. raw(at:at) == 'h') then
        first = verify(format%chars(:format%length), '0123456789', back=.true.) + 1
        last = first
        call take_number(format%chars(:format%length), last, characters)
        if (characters < 1 .or. characters > len(raw) - at) exit
        last = at + characters
        format%length = first - 1
        call append(format, ',')
        call append_quoted(format, raw(at + 1:last), '"')
      else if (ichar(raw(at:at)) > iachar(' ')) then
        call append(format, char(upper(raw(at:at))))
      end if
      at = last + 1
    end do
    call append_blanks(format, 3)
  end subroutine squeeze

  pure subroutine parse_edit(format, at, next)
    character(*), intent(in) :: format
    integer, intent(inout) :: at
    type(edit), intent(out) :: next
    integer :: number, first
    character :: c, second

    do while (format(at:at) == ',')
      at = at + 1
    end do
    first = at
    if (format(at:at) == '-' .or. format(at:at) == '+') at = at + 1
    call take_number(format, at, number)
    if (format(at:at) == '*') then
      number = huge(1)
      at = at + 1
    end if
    next = edit(mode_edit, 1, at, at, -1, -1, -1, .false., 0, 0)
    c = format(at:at)
    second = format(at + 1:at + 1)
    at = at + 1
    select case (iachar(c))
    case (iachar('('))
      next%what = group_start
    case (iachar(')'))
      next%what = group_end
    case (iachar('/'))
      next%what = slash_edit
    case (iachar(':'))
      next%what = colon_edit
    case (iachar('"'), iachar("'"))
      next%what = string_edit
      at = after_string(format, at - 1)
    case (iachar('P'), iachar('X'))
      next%what = merge(scale_edit, move_edit, c == 'P')
      next%first = first
      next%width = abs(number)
      number = 1
    case (iachar('T'))
      next%what = merge(move_edit, tab_edit, second == 'L' .or. second == 'R')
      if (next%what == move_edit) at = at + 1
      call take_number(format, at, next%width)
      if (second == 'L') next%width = -next%width
    case (iachar('U'))
      next%what = name_edit
      next%spaces = 0
      call take_number(format, at, next%name_width)
    case (iachar('S'), iachar('R'), iachar('$'), 92)
      if (c == 'R' .or. (c == 'S' .and. (second == 'P' .or. second == 'S'))) at = at + 1
    case default
      if ((c == 'B' .or. c == 'D' .or. c == 'L') .and. is_letter(second) .and. second /= 'T') then
        at = at + merge(2, 1, c == 'L' .and. scan(format(at + 1:at + 1), 'SP') > 0)
      else
        call parse_data_edit(format, at, next)
      end if
    end select
    if (next%what /= data_edit) next%last = at - 1
    next%times = abs(number)
    if (number == 0) next%what = invalid_edit
  end subroutine parse_edit

  ! Parses what follows the first letter of a data edit descriptor.
  pure subroutine parse_data_edit(format, at, next)
    character(*), intent(in) :: format
    integer, intent(inout) :: at
    type(edit), intent(inout) :: next
    character :: letter
    integer :: number

    letter = format(at - 1:at - 1)
    select case (iachar(letter))
    case (iachar('A'), iachar('B'), iachar('D'):iachar('G'), iachar('I'), iachar('L'), iachar('O'), iachar('Z'))
      next%what = data_edit
    case default
      next%what = invalid_edit
      return
    end select
    if (letter == 'D' .and. format(at:at) == 'T') then
      at = after_string(format, at + 1)
      if (format(at:at) == '(') at = at + index(format(at:), ')')
    else if ((letter == 'E' .or. letter == 'A') .and. is_letter(format(at:at)) .and. format(at:at) /= 'U') then
      at = at + 1
    end if
    call take_number(format, at, next%width)
    do while ((format(at:at) == '.' .or. format(at:at) == 'E') .and. is_digit(format(at + 1:at + 1)))
      at = at + 1
      call take_number(format, at, number)
    end do
    next%last = at - 1
    if (format(at:at) /= 'U') return
    if (iachar(letter) < iachar('D') .or. iachar(letter) > iachar('G')) next%what = invalid_edit
    at = at + 1
    call take_number(format, at, next%name_width)
    next%spaces = 1
    if (format(at:at) /= '.') return
    at = at + 1
    call take_number(format, at, next%spaces)
    if (next%spaces < 0) next%what = invalid_edit
  end subroutine parse_data_edit

  ! Where the string at `from` ends, if there is one.
  pure integer function after_string(format, from)
    character(*), intent(in) :: format
    integer, intent(in) :: from

    after_string = from
    if (format(from:from) /= '"' .and. format(from:from) /= "'") return
    do while (format(after_string:after_string) == format(from:from))
      after_string = after_string + index(format(after_string + 1:), format(from:from)) + 1
    end do
  end function after_string

  ! Moves `io%edit` to the next edit descriptor, or to the last parenthesis. `io%has_looped` tells
  ! that this starts another pass of a long repetition.
  pure subroutine next_edit(io)
    type(statement), intent(inout) :: io
    integer :: group

    io%has_looped = io%repeats > 8
    if (io%repeats > 0) then
      io%repeats = io%repeats - 1
      return
    end if
    do
      io%edit = io%edit + 1
      group = io%edits(io%edit)%group
      if (io%edits(io%edit)%what == group_start) then
        io%edits(io%edit)%passes = io%edits(io%edit)%times
      else if (io%edits(io%edit)%what == group_end .and. group > 1) then
        io%edits(group)%passes = io%edits(group)%passes - 1
        if (io%edits(group)%passes > 0) io%edit = group
        if (io%edits(group)%passes > 8) io%has_looped = .true.
      else
        io%repeats = io%edits(io%edit)%times - 1
        return
      end if
    end do
  end subroutine next_edit

  pure subroutine revert(io)
    type(statement), intent(inout) :: io

    if (io%reversion == 0) call fail(io, unit_error, 'the format has no data edit descriptor left for an item')
    io%edit = io%reversion - 1
  end subroutine revert

  pure subroutine refuse_descriptor(io)
    type(statement), intent(inout) :: io

    call fail(io, unit_error, 'U in the format needs a real item whose unit has a name')
  end subroutine refuse_descriptor

end module formats
