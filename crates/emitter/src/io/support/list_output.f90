! List-directed output. The compiler writes the values; they are kept as pieces that no record
! boundary may split, with the names put in.
module list_output
  use statements
  implicit none

  ! A try that fails costs as much as one that fits, so the room grows fast.
  integer, parameter :: growth = 16
  integer, parameter :: most_room = 2**27 - 16

contains

  ! Readies `io%record` for a native WRITE.
  pure subroutine make_room(io, characters)
    type(statement), intent(inout) :: io
    integer, intent(in) :: characters

    io%record%length = 0
    call reserve(io%record, characters)
    io%record%length = characters
  end subroutine make_room

  ! Makes room for about so many values, or more than at the last try.
  pure subroutine guess_room(io, values)
    type(statement), intent(inout) :: io
    integer, intent(in) :: values

    if (io%needs_room) then
      call make_room(io, growth*min(io%record%length, most_room))
    else
      call make_room(io, 4096 + 32*min(max(values, 0), 2**25))
    end if
  end subroutine guess_room

  ! Finds out whether the native WRITE failed only for want of room.
  pure subroutine check_room(io)
    type(statement), intent(inout) :: io
    character(4) :: sample
    integer :: overflow

    io%needs_room = .false.
    if (io%outcome == 0) return
    write (sample, *, iostat=overflow) 1, 2, 3
    io%needs_room = (io%outcome < 0 .or. io%outcome == overflow) .and. io%record%length < growth*most_room
    if (io%needs_room) io%outcome = 0
    call settle(io)
  end subroutine check_room

  pure subroutine end_piece(io)
    type(statement), intent(inout) :: io

    call push(io%pieces, io%text%length)
  end subroutine end_piece

  ! Takes the values in `io%record`, which a logical follows to mark their end. `labels` is the name
  ! of the first, or empty. For the rows of a table it has each column's, and a comma after each.
  pure subroutine put_written(io, labels)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: labels
    integer :: first, at, last, name, name_end
    logical :: is_table

    call check_room(io)
    if (io%needs_room .or. io%status /= 0) return
    last = len_trim(io%record%chars(:io%record%length)) - 2
    is_table = labels(max(len(labels), 1):) == ','
    name = 1
    first = 1
    do at = 1, last
      if (iachar(io%record%chars(at + 1:at + 1)) /= iachar(' ')) cycle
      if (iachar(io%record%chars(at:at)) == iachar(' ')) cycle
      ! Defined output may start without a blank.
      if (first == 1 .and. iachar(io%record%chars(1:1)) /= iachar(' ')) io%padding = io%padding + 1
      if (first == 1 .and. io%padding > 0) call append_blanks(io%text, io%padding)
      call append(io%text, io%record%chars(first:at))
      io%owes_name = name > len(labels) .and. len(labels) > 0
      name_end = len(labels)
      if (is_table) name_end = name + index(labels(name:), ',') - 2
      if (name_end >= name) call append_name(io, labels(name:name_end))
      name = name_end + 2
      if (is_table .and. name > len(labels)) name = 1
      call end_piece(io)
      first = at + 1
    end do
    if (first == 1) return
    if (io%owes_name) call replace(io%word, labels)
    io%padding = last + 1 - first
    io%follows_string = .false.
  end subroutine put_written

  ! Takes one value and its name. The blanks after the value go.
  pure subroutine put_named(io, written, name)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: written, name

    if (io%padding > 0) call append_blanks(io%text, io%padding)
    call append(io%text, written(:len_trim(written) + 1))
    call append(io%text, name)
    call end_piece(io)
    io%padding = 0
    io%owes_name = .false.
    io%follows_string = .false.
  end subroutine put_named

  pure subroutine append_name(io, name)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: name

    call append(io%text, ' ')
    call append(io%text, name)
  end subroutine append_name

  ! Names the last element of an array, lest what follows be read back as its unit.
  pure subroutine name_last(io)
    type(statement), intent(inout) :: io

    if (.not. io%owes_name) return
    call append_name(io, io%word%chars(:io%word%length))
    io%owes_name = .false.
    io%pieces%at(io%pieces%length) = io%text%length
  end subroutine name_last

  ! The delimiter of strings, or a blank.
  pure character function delimiter(io)
    type(statement), intent(in) :: io

    delimiter = ' '
    if (upper(io%delim) == iachar('Q')) delimiter = '"'
    if (upper(io%delim) == iachar('A')) delimiter = "'"
  end function delimiter

  pure character(10) function delim_mode(io)
    type(statement), intent(in) :: io

    delim_mode = 'none'
    if (delimiter(io) == '"') delim_mode = 'quote'
    if (delimiter(io) == "'") delim_mode = 'apostrophe'
  end function delim_mode

  ! A string may be split, which its piece shows by a negative end.
  pure subroutine put_string(io, string)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: string

    if (.not. io%follows_string) call append_blanks(io%text, io%padding + 1)
    io%follows_string = delimiter(io) == ' '
    if (io%follows_string) then
      call append(io%text, string)
    else
      call append_quoted(io%text, string, delimiter(io))
    end if
    io%padding = 0
    io%owes_name = .false.
    call push(io%pieces, -io%text%length)
  end subroutine put_string

  pure subroutine put_strings(io, strings)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: strings(:)
    integer :: i

    do i = 1, size(strings)
      call put_string(io, strings(i))
    end do
  end subroutine put_strings

  ! Whether `io%text` can be written as it is, which costs less than laying it out.
  pure logical function is_one_record(io)
    type(statement), intent(in) :: io

    is_one_record = io%status == 0 .and. io%group == 0 .and. io%text%length > 0 &
      .and. (io%text%length <= io%record_length .or. io%record_length <= 0)
  end function is_one_record

  ! Deals the pieces into records of `io%record_length`. With `breaks`, a piece that ends at 0
  ! starts a new record.
  pure subroutine lay_out(io, breaks)
    type(statement), intent(inout) :: io
    logical, intent(in) :: breaks
    integer :: width, i, first, done, last

    if (io%text%capacity == 0) call reserve(io%text, 0)
    width = merge(io%record_length, huge(width), io%record_length > 0 .and. .not. io%is_child)
    io%bounds%length = 0
    first = 1
    done = 0
    do i = 1, io%pieces%length
      last = abs(io%pieces%at(i))
      if (last - first >= width .or. (last == 0 .and. breaks)) then
        if (done >= first) call end_record(io, first, done)
        first = done + 1
        if (io%pieces%at(i) > 0) first = first + max(verify(io%text%chars(first:last), ' ') - 2, 0)
      end if
      do while (io%pieces%at(i) < 0 .and. last - first >= width)
        call end_record(io, first, first + width - 1)
        first = first + width
      end do
      done = max(done, last)
    end do
    call end_record(io, first, done)
  end subroutine lay_out

  pure subroutine end_record(io, first, last)
    type(statement), intent(inout) :: io
    integer, intent(in) :: first, last

    call push(io%bounds, first)
    call push(io%bounds, last)
  end subroutine end_record

  pure subroutine write_line(io, line)
    type(statement), intent(inout) :: io
    character(*), intent(inout) :: line

    if (io%status /= 0) return
    call reserve(io%text, 0)
    if (io%text%length <= len(line)) then
      line = io%text%chars(:io%text%length)
    else
      write (line, '(a)', iostat=io%outcome, iomsg=io%reason) io%text%chars(:io%text%length)
    end if
  end subroutine write_line

  pure subroutine write_lines(io, lines)
    type(statement), intent(inout) :: io
    character(*), intent(inout) :: lines(:)

    call write_array(io, lines, size(lines))
  end subroutine write_lines

  pure subroutine write_array(io, lines, records)
    type(statement), intent(inout) :: io
    integer, intent(in) :: records
    character(*), intent(inout) :: lines(records)
    integer :: i

    if (io%status /= 0) return
    io%record_length = len(lines)
    call lay_out(io, .true.)
    if (io%bounds%length > 2*records) call lay_out(io, .false.)
    write (lines, '(a)', iostat=io%outcome, iomsg=io%reason) &
      (io%text%chars(io%bounds%at(i):io%bounds%at(i + 1)), i=1, io%bounds%length, 2)
  end subroutine write_array

end module list_output
