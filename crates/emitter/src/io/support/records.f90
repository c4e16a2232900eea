! Fetches the records of a READ statement.
module records
  use statements
  implicit none

  character(*), parameter :: byte_order_mark = char(239)//char(187)//char(191)
  logical, parameter :: is_gfortran = index(compiler_version(), 'GCC') == 1

contains

  subroutine read_unit(io, unit)
    type(statement), intent(inout) :: io
    integer, intent(in) :: unit

    io%is_external = .true.
    io%unit = unit
    inquire (unit, decimal=io%decimal, round=io%round, blank=io%blank, pad=io%pad, &
      recl=io%record_length, iostat=io%outcome)
    call adopt_modes(io)
  end subroutine read_unit

  pure subroutine read_line(io, line)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: line

    call append(io%file, line)
    io%record_length = len(line)
    io%records_left = io%records_left + 1
  end subroutine read_line

  pure subroutine read_lines(io, lines)
    type(statement), intent(inout) :: io
    character(*), intent(in) :: lines(:)
    integer :: i

    do i = 1, size(lines)
      call read_line(io, lines(i))
    end do
  end subroutine read_lines

  subroutine next_record(io)
    type(statement), intent(inout) :: io

    io%record%length = 0
    io%at = 1
    call reserve(io%record, 0)
    if (io%is_external) call fetch_record(io) ! only for units
    if (.not. io%is_external) call copy_record(io) ! only for internal files
    if (io%record%length < len(byte_order_mark)) return
    if (ichar(io%record%chars(1:1)) < ichar(byte_order_mark(1:1))) return
    if (ichar(io%record%chars(1:1)) + ichar(io%record%chars(2:2)) == 254 + 255) then
      call fail(io, unit_error, 'the file is in UTF-16; save it as UTF-8')
    end if
    if (io%record%chars(:len(byte_order_mark)) /= byte_order_mark) return
    io%record%length = io%record%length - len(byte_order_mark)
    io%record%chars(:io%record%length) = io%record%chars(len(byte_order_mark) + 1:)
  end subroutine next_record

  ! A line feed ends a record of a namelist too, since programs keep a whole file in one string.
  pure subroutine copy_record(io)
    type(statement), intent(inout) :: io
    integer :: last, feed

    if (io%records_left == 0) then
      call fail(io, end_of_file, 'End of file')
      return
    end if
    last = io%file%length - (io%records_left - 1)*io%record_length
    feed = 0
    if (io%group > 0) feed = index(io%file%chars(io%copied + 1:last), line_feed)
    if (feed > 0) last = io%copied + feed
    if (feed == 0) io%records_left = io%records_left - 1
    call append(io%record, io%file%chars(io%copied + 1:last - min(feed, 1)))
    io%copied = last
  end subroutine copy_record

  ! Gets the rest of the unit's record, however long it is, or all of it that the format can reach.
  subroutine fetch_record(io)
    type(statement), intent(inout) :: io

    if (io%extent > 0) then
      call append_blanks(io%record, io%extent)
      read (io%unit, '(a)', pad='yes', iostat=io%outcome, iomsg=io%reason) io%record%chars(:io%record%length)
    else if (io%has_rec) then ! only for REC=
      call append_blanks(io%record, merge(io%record_length, 1, io%record_length < 2**30))
      read (io%unit, '(a)', rec=io%rec, iostat=io%outcome, iomsg=io%reason) io%record%chars(:io%record%length)
      io%rec = io%rec + 1
    else
      io%is_whole = .false.
      do while (.not. io%is_whole .and. io%status == 0)
        call fetch_characters(io, io%record%length, 2*io%record%length + 128, '(a)')
      end do
    end if
    call settle(io)
  end subroutine fetch_record

  ! Reads the record's characters after `before`, up to `last` or to its end, without advancing.
  subroutine fetch_characters(io, before, last, format)
    type(statement), intent(inout) :: io
    integer, value :: before, last
    character(*), intent(in) :: format
    integer :: fetched

    call reserve(io%record, last - io%record%length)
    fetched = 0
    if (io%has_pos) then ! only for POS=
      read (io%unit, '()', advance='no', pos=io%pos, iostat=io%outcome, iomsg=io%reason)
      io%has_pos = .false.
    end if
    if (io%outcome == 0) read (io%unit, format, advance='no', pad='yes', size=fetched, &
      iostat=io%outcome, iomsg=io%reason) io%record%chars(before + 1:last)
    io%record%length = min(before + fetched, last)
    if (is_gfortran .and. io%outcome == end_of_record .and. .not. io%is_child) then
      ! gfortran counts the next record towards this one's RECL=, and keeps this one in memory, until
      ! a READ completes. With other compilers this one would wait for the next line of a terminal.
      read (io%unit, '()', advance='no', iostat=fetched)
    else if (io%outcome == end_of_file .and. io%record%length > 0) then
      ! The last line has no line end. The next statement is to meet the end of the file.
      backspace (io%unit, iostat=io%outcome)
      io%outcome = end_of_record
    end if
    io%is_whole = io%outcome == end_of_record
    if (io%is_whole) io%outcome = 0
    call settle(io)
  end subroutine fetch_characters

end module records
