! Parses a format at run time, and walks through it as format control does.
module formats
  use tables
  implicit none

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

  ! Takes a format that the emitter has parsed: so many of `known_edits`, which refer to `text`.
  pure subroutine use_edits(io, text, before, edits, reversion)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: text
    integer, intent(in) :: before, edits, reversion
    integer :: i

    call append(io%format, text)
    allocate (io%edits(edits))
    do i = 1, edits
      io%edits(i) = known_edits(before + i)
    end do
    io%reversion = reversion
    io%has_units = .true.
  end subroutine use_edits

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
    io%edits(1) = edit(group_start, 1, 1, 1, -1, -1, -1, .false., 0, 0)
    at = 2
    group = 1
    last_data = 0
    has_units = .false.
    io%reversion = 2
    do edits = 2, io%format%length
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
    integer :: at, last, code

    ! A Hollerith at most doubles.
    call reserve(format, 2*len(raw) + 3)
    last = 0
    do at = 1, len(raw)
      if (at <= last) cycle
      code = ichar(raw(at:at))
      select case (code)
      case (:iachar(' '))
      case (iachar('"'), iachar("'"))
        last = at + index(raw(at + 1:), raw(at:at))
        if (last == at) exit
        call append(format, raw(at:last))
      case (iachar('H'), iachar('h'))
        call quote_hollerith(raw, at, format, last)
        if (last == at) exit
      case default
        if (code >= iachar('a')) code = upper(raw(at:at))
        format%length = format%length + 1
        format%chars(format%length:format%length) = char(code)
      end select
    end do
    call append(format, '   ')
  end subroutine squeeze

  ! Replaces the count that ends `format` by the characters after the H, which end at `last`.
  pure subroutine quote_hollerith(raw, at, format, last)
    character(*), intent(in) :: raw
    integer, intent(in) :: at
    type(buffer), intent(inout) :: format
    integer, intent(out) :: last
    integer :: before, after, characters

    last = at
    before = verify(format%chars(:format%length), '0123456789', back=.true.)
    after = before + 1
    call take_number(format%chars(:format%length), after, characters)
    if (characters < 1 .or. characters > len(raw) - at) return
    last = at + characters
    format%length = before
    call append(format, ',')
    call append_quoted(format, raw(at + 1:last), '"')
  end subroutine quote_hollerith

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
    number = -1
    select case (iachar(format(at:at)))
    case (iachar('0'):iachar('9'))
      call take_number(format, at, number)
    case (iachar('-'), iachar('+'))
      at = at + 1
      call take_number(format, at, number)
    case (iachar('*'))
      at = at + 1
      number = huge(1)
    end select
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
    case (iachar('B'), iachar('D'), iachar('L'))
      if (is_letter(second) .and. second /= 'T') then
        at = at + merge(2, 1, c == 'L' .and. scan(format(at + 1:at + 1), 'SP') > 0)
      else
        call parse_data_edit(format, at, next)
      end if
    case (iachar('A'), iachar('E'):iachar('G'), iachar('I'), iachar('O'), iachar('Z'))
      call parse_data_edit(format, at, next)
    case default
      next%what = invalid_edit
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
    next%what = data_edit
    if (letter == 'D' .and. format(at:at) == 'T') then
      at = after_string(format, at + 1)
      if (format(at:at) == '(') at = at + index(format(at:), ')')
    else if ((letter == 'E' .or. letter == 'A') .and. is_letter(format(at:at)) .and. format(at:at) /= 'U') then
      at = at + 1
    end if
    call take_number(format, at, next%width)
    do while (format(at:at) == '.' .or. format(at:at) == 'E')
      if (.not. is_digit(format(at + 1:at + 1))) exit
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
    integer, parameter :: few = 8
    integer :: passes

    io%has_looped = io%uses_left > few
    if (io%uses_left > 0) then
      io%uses_left = io%uses_left - 1
      return
    end if
    do
      io%place = io%place + 1
      io%edit = io%edits(io%place)
      if (io%edit%what == group_start) then
        io%edits(io%place)%passes = io%edit%times
      else if (io%edit%what == group_end .and. io%edit%group > 1) then
        passes = io%edits(io%edit%group)%passes - 1
        io%edits(io%edit%group)%passes = passes
        if (passes > 0) io%place = io%edit%group
        if (passes > few) io%has_looped = .true.
      else
        io%uses_left = io%edit%times - 1
        return
      end if
    end do
  end subroutine next_edit

  pure subroutine revert(io)
    type(statement), intent(inout) :: io

    if (io%reversion == 0) call fail(io, unit_error, 'the format has no data edit descriptor left for an item')
    io%place = io%reversion - 1
  end subroutine revert

  pure subroutine refuse_descriptor(io)
    type(statement), intent(inout) :: io

    call fail(io, unit_error, 'U in the format needs a real item whose unit has a name')
  end subroutine refuse_descriptor

end module formats
