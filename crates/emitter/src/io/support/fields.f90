! Positions in a record as formatted input does, and cuts fields and unit names out of it.
module fields
  use formats
  use records
  implicit none

  ! Formats that read, and then go back over so many characters.
  character(7), parameter :: backing(0:2) = ['(a)    ', '(a,tl1)', '(a,tl2)']

contains

  ! Defined input shares its record with the statement that called it.
  pure logical function is_advancing(io)
    type(statement), intent(in) :: io

    is_advancing = io%advance /= 'n' .and. io%advance /= 'N' .and. .not. io%is_child
  end function is_advancing

  ! Gets the record up to `last`, if it is that long. Nonadvancing input leaves the rest in the file,
  ! and with it the last `ahead` characters, at most two.
  subroutine reach(io, last, ahead)
    type(statement), intent(inout) :: io
    integer, intent(in) :: last, ahead

    if (io%status /= 0 .or. io%is_whole) return
    if (is_advancing(io) .or. .not. io%is_external) then
      call next_whole_record(io)
    else if (last > io%record%length) then
      if (io%is_external) call fetch_characters(io, io%taken, last, backing(ahead)) ! only for nonadvancing input
      io%taken = last - ahead
    end if
  end subroutine reach

  subroutine next_whole_record(io)
    type(statement), intent(inout) :: io
    integer :: at

    at = io%at
    call next_record(io)
    io%at = at
    io%is_whole = .true.
  end subroutine next_whole_record

  subroutine leave_record(io)
    type(statement), intent(inout) :: io

    if (.not. io%is_whole) call next_record(io)
    io%is_whole = .false.
    io%is_started = .true.
    io%record%length = 0
    io%taken = 0
    io%at = 1
  end subroutine leave_record

  ! Takes the next `width` characters, or as many as the record has, as `io%record%chars(first:last)`.
  ! A separator ends the field of a number early.
  subroutine take_field(io, width, is_number, first, last)
    type(statement), intent(inout) :: io
    integer, intent(in) :: width
    logical, intent(in) :: is_number
    integer, intent(out) :: first, last
    integer :: separator

    if (.not. io%is_whole) call reach(io, io%at + width - 1, 0)
    if (io%record%capacity == 0) call reserve(io%record, 0)
    first = min(io%at, io%record%length + 1)
    last = min(io%at + width - 1, io%record%length)
    io%at = io%at + width
    separator = 0
    if (is_number) separator = index(io%record%chars(first:last), merge(';', ',', has_decimal_comma(io)))
    if (separator > 0) then
      last = first + separator - 2
      io%at = last + 2
    else if (last + 1 - first < width .and. io%status == 0) then
      io%ran_out = .not. is_advancing(io)
      if (upper(io%pad) == iachar('N')) call refuse_padding(io)
    end if
    io%size = io%size + last + 1 - first
  end subroutine take_field

  ! Compilers differ on whether a short record is an error or an end of record when advancing.
  pure subroutine refuse_padding(io)
    type(statement), intent(inout) :: io
    character :: short
    character(2) :: field

    short = ' '
    if (is_advancing(io)) read (short, '(a)', pad='no', iostat=io%outcome, iomsg=io%reason) field
    call fail(io, end_of_record, 'End of record')
    call settle(io)
  end subroutine refuse_padding

  ! Reads the name of the U at `io%edit` into `io%word`.
  subroutine take_name_field(io)
    type(statement), intent(inout) :: io
    integer :: gap, first, last, width
    logical :: is_apart, is_done

    width = io%edit%name_width
    is_done = io%is_whole .and. width < 0 .and. io%edit%spaces == 1
    if (is_done) call take_name_quickly(io, is_done)
    if (is_done) return
    call take_field(io, io%edit%spaces, .false., gap, last)
    is_apart = after_field_blanks(io, gap, last) > last
    if (width < 0) then
      width = 0
      do
        if (.not. io%is_whole) call reach(io, io%at + width, 1)
        if (io%at + width > io%record%length .or. io%status /= 0) exit
        if (.not. is_name_character(io%record%chars(io%at + width:io%at + width))) exit
        width = width + 1
      end do
    end if
    call take_field(io, width, .false., first, last)
    if (io%status /= 0) return
    if (last >= first .and. (io%edit%name_width < 0 .or. is_advancing(io))) call run_on(io, last)
    first = after_field_blanks(io, first, last)
    do while (last >= first)
      if (.not. is_blank(io%record%chars(last:last))) exit
      last = last - 1
    end do
    call replace(io%word, io%record%chars(merge(first, gap, is_apart):last))
    if (is_apart) return
    call fail(io, unit_error, 'no blank stands between a value and its unit name at ')
    call append_quoted(io%message, io%record%chars(gap:max(last, gap)), '"')
  end subroutine take_name_field

  ! The commonest case, at the least cost: one blank, then letters, and then a blank or nothing.
  pure subroutine take_name_quickly(io, is_done)
    type(statement), intent(inout) :: io
    logical, intent(out) :: is_done
    integer :: after

    is_done = .false.
    if (io%at > io%record%length) return
    if (iachar(io%record%chars(io%at:io%at)) /= iachar(' ')) return
    do after = io%at + 1, io%record%length
      select case (iachar(io%record%chars(after:after)))
      case (iachar('a'):iachar('z'), iachar('A'):iachar('Z'))
      case (iachar(' '))
        exit
      case default
        return
      end select
    end do
    call replace(io%word, io%record%chars(io%at + 1:after - 1))
    io%size = io%size + after - io%at
    io%at = after
    is_done = .true.
  end subroutine take_name_quickly

  pure integer function after_field_blanks(io, first, last)
    type(statement), intent(in) :: io
    integer, intent(in) :: first, last

    do after_field_blanks = first, last
      if (.not. is_blank(io%record%chars(after_field_blanks:after_field_blanks))) return
    end do
  end function after_field_blanks

  ! Extends a name that runs on, as `km/hour` does, so that its first part is not taken for it.
  subroutine run_on(io, last)
    type(statement), intent(inout) :: io
    integer, intent(inout) :: last

    if (is_blank(io%record%chars(last:last)) .or. (io%is_whole .and. last == io%record%length)) return
    call reach(io, last + 1, 1)
    if (last >= io%record%length .or. io%status /= 0) return
    if (scan(io%record%chars(last + 1:last + 1), '/*^') == 0) return
    if (io%record%chars(last + 1:last + 1) == '/') then
      call reach(io, last + 2, 2)
      if (last + 1 >= io%record%length) return
      if (is_blank(io%record%chars(last + 2:last + 2))) return
    end if
    do while (last < io%record%length)
      if (is_blank(io%record%chars(last + 1:last + 1))) exit
      last = last + 1
    end do
  end subroutine run_on

  ! After nonadvancing input, leaves the unit just where the format has got to.
  subroutine leave_position(io)
    type(statement), intent(inout) :: io
    integer :: i

    if (io%is_whole) then
      call step_back(io)
    else if (io%at <= io%taken) then
      call fail(io, unit_error, 'nonadvancing input with U cannot end left of what it has read')
    end if
    if (io%is_whole) return
    if (io%has_pos) call fetch_characters(io, 0, 0, '(a)')
    do i = io%taken + 1, io%at - 1
      if (io%outcome == 0) read (io%unit, '(1x)', advance='no', iostat=io%outcome, iomsg=io%reason)
    end do
  end subroutine leave_position

  ! Looking for the end of a name has passed the end of the record. A pipe cannot go back to it.
  subroutine step_back(io)
    type(statement), intent(inout) :: io
    integer(int64) :: bytes
    integer :: ignored

    if (io%is_child) return
    inquire (io%unit, size=bytes)
    if (bytes <= 0) then
      call fail(io, end_of_record, 'End of record')
      return
    end if
    ! flang reports an error for a last line without a line end, but does go back.
    backspace (io%unit, iostat=ignored)
    io%record%length = 0
    call fetch_record(io)
    backspace (io%unit, iostat=ignored)
    call fetch_characters(io, 0, io%record%length, '(a)')
    io%is_whole = .true.
  end subroutine step_back

end module fields
