! Input under a format with U. Format control is done here, and the compiler converts the fields:
! a native READ takes `io%text` under the format `io%descriptors`.
module format_input
  use fields
  use unit_names
  implicit none

contains

  ! One advancing READ of all that the format can reach costs half as much as finding the record's
  ! length, which matters only to SIZE=, to PAD='no' and to blanks that count as zeros.
  pure subroutine limit_records(io)
    type(statement), intent(inout) :: io
    ! `name_extent` holds the longest name, and what shows that it runs on.
    integer, parameter :: far = 4096, name_extent = 66
    integer :: i, extent, passes, width

    if (.not. (io%has_units .and. is_advancing(io))) return
    if (io%pad == 'n' .or. io%pad == 'N' .or. io%blank == 'z' .or. io%blank == 'Z') return
    extent = len(byte_order_mark)
    passes = 1
    do i = 2, huge(i) - 1
      io%edit = io%edits(i)
      if (io%edit%what == group_end .and. io%edit%group == 1) exit
      if (io%edit%what == mode_edit .or. (io%edit%what == data_edit .and. io%edit%width < 0)) return
      if (max(io%edit%times, abs(io%edit%width), io%edit%spaces, io%edit%name_width) > far) return
      width = abs(io%edit%width)
      if (io%edit%spaces >= 0) width = width + io%edit%spaces + io%edit%name_width + name_extent
      extent = extent + io%edit%times*width
      if (io%edit%what == group_start) passes = passes*io%edit%times
      if (extent > far/passes) return
    end do
    io%extent = passes*extent
  end subroutine limit_records

  ! Obeys the format up to the next data edit descriptor or separate U or, with no item left, to
  ! where format control ends.
  subroutine obey_controls(io, has_item)
    type(statement), intent(inout) :: io
    logical, intent(in) :: has_item

    if (.not. io%has_units .and. io%status == 0) call fail(io, unit_error, 'the format is not valid for input')
    do while (io%status == 0)
      call next_edit(io)
      select case (io%edit%what)
      case (data_edit, name_edit)
        return
      case (colon_edit)
        if (.not. has_item) return
      case (group_end)
        if (.not. has_item) return
        call leave_record(io)
        if (io%status == 0) call revert(io)
      case (slash_edit)
        call leave_record(io)
      case (move_edit)
        io%at = max(io%at + io%edit%width, 1)
      case (tab_edit)
        io%at = max(io%edit%width, 1)
      case (scale_edit, mode_edit)
        call change_mode(io)
      case default
        call fail(io, unit_error, 'a format for input cannot hold a string')
      end select
    end do
  end subroutine obey_controls

  ! Obeys kP, or BN, DC, RU and the like, whose last letter is the first of the new mode.
  pure subroutine change_mode(io)
    type(statement), intent(inout) :: io
    character :: first, last

    first = io%format%chars(io%edit%first:io%edit%first)
    last = io%format%chars(io%edit%last:io%edit%last)
    if (io%edit%what == scale_edit) io%scale = merge(-io%edit%width, io%edit%width, first == '-')
    if (first == 'B') io%blank = last
    if (first == 'D') io%decimal = last
    if (first == 'R') io%round = last
    io%has_new_modes = .true.
  end subroutine change_mode

  ! Reads the field of `io%edit` into `io%value`, at its full width. `length` is that of a character item.
  subroutine take_value_field(io, sort, length)
    type(statement), intent(inout) :: io
    integer, intent(in) :: sort, length
    integer :: width, first, last, missing

    width = io%edit%width
    if (width < 0 .and. sort == character_item) width = length
    if (io%edit%what == name_edit) then
      call refuse_descriptor(io)
    else if (width <= 0 .and. sort /= character_item) then
      call fail(io, unit_error, 'an edit descriptor for input needs a width')
    end if
    if (io%status /= 0) return
    call take_field(io, width, sort /= character_item, first, last)
    ! Blanks before a number mean nothing in either blank mode.
    io%value%length = 0
    missing = width - (last + 1 - first)
    if (missing > 0 .and. sort /= character_item) then
      if (last < io%record%length .or. .not. pads_with_zeros(io)) call append_blanks(io%value, missing)
    end if
    call append(io%value, io%record%chars(first:last))
    if (io%value%length < width) call append_blanks(io%value, width - io%value%length)
  end subroutine take_value_field

  ! Compilers differ on whether the blanks that pad a short record count as zeros.
  pure logical function pads_with_zeros(io)
    type(statement), intent(in) :: io
    character :: sample
    integer :: number

    sample = '1'
    number = 1
    if (upper(io%blank) == iachar('Z')) read (sample, '(bz,i2)') number
    pads_with_zeros = number > 1
  end function pads_with_zeros

  pure subroutine start_descriptors(io)
    type(statement), intent(inout) :: io

    call replace(io%descriptors, '(')
    io%has_new_modes = .true.
  end subroutine start_descriptors

  pure subroutine append_descriptor(io)
    type(statement), intent(inout) :: io
    character(11) :: modes

    if (io%has_new_modes) then
      call append_integer(io%descriptors, int(io%scale, int64))
      modes = 'P,B.,D.,R.,'
      modes(4:4) = io%blank
      modes(7:7) = io%decimal(1:1)
      modes(10:10) = io%round(1:1)
      call append(io%descriptors, modes)
      io%has_new_modes = .false.
    end if
    call append(io%descriptors, io%format%chars(io%edit%first:io%edit%last))
    call append(io%descriptors, ',')
  end subroutine append_descriptor

  ! Reads the name that belongs to the last field, if the format has a U for it.
  subroutine next_name(io, has_name)
    type(statement), intent(inout) :: io
    logical, intent(out) :: has_name

    has_name = io%edit%spaces >= 0
    if (.not. has_name .and. io%edit%awaits_name .and. io%uses_left == 0) then
      call obey_controls(io, .true.)
      has_name = io%edit%what == name_edit
      ! A group has come round again, and this edit descriptor is for the next item.
      if (.not. has_name) io%uses_left = io%uses_left + 1
    end if
    if (has_name .and. io%status == 0) call take_name_field(io)
  end subroutine next_name

  ! The end of the record ends the statement once the item that met it has its value.
  pure subroutine check_end_of_record(io)
    type(statement), intent(inout) :: io

    if (io%ran_out .and. io%status == 0) call fail(io, end_of_record, 'End of record')
  end subroutine check_end_of_record

  ! Prepares the native READ of so many values of an item that has no named unit. After a failure
  ! that READ meets the end of `io%text`, and leaves the remaining values alone.
  subroutine gather_fields(io, values, sort, length, item)
    type(statement), intent(inout) :: io
    integer, intent(in) :: values, sort, length
    character(*), intent(in) :: item
    integer :: i, before
    logical :: has_name

    io%text%length = 0
    call start_descriptors(io)
    do i = 1, values
      call obey_controls(io, .true.)
      if (io%status == 0) call take_value_field(io, sort, length)
      if (io%status /= 0) exit
      before = io%descriptors%length
      call append_descriptor(io)
      call next_name(io, has_name)
      if (has_name .and. io%status == 0) then
        if (sort /= unitless_item) then
          call refuse_descriptor(io)
        else if (io%word%length > 0) then
          if (.not. same_letters(io%word%chars(:io%word%length), 'unitless')) call refuse_word(io, item, 0)
        end if
      end if
      if (io%status /= 0) then
        io%descriptors%length = before
        exit
      end if
      call append(io%text, io%value%chars(:io%value%length))
      call check_end_of_record(io)
      if (io%status /= 0) exit
    end do
    call append(io%text, ' ')
    call append(io%descriptors, ':,/,/,G1.0)')
  end subroutine gather_fields

  subroutine end_fields(io)
    type(statement), intent(inout) :: io

    call settle_input(io)
    if (io%status /= 0) return
    call obey_controls(io, .false.)
    if (io%status /= 0) return
    if (io%edit%what == name_edit) then
      call refuse_descriptor(io)
    else if (.not. is_advancing(io)) then
      if (io%is_external) call leave_position(io) ! only for nonadvancing input
    else if (.not. io%is_whole) then
      ! A slash may lead past the end of an internal file, or to a record that does not exist.
      if (.not. (io%is_started .and. (io%has_rec .or. .not. io%is_external))) call next_record(io)
    end if
    call settle(io)
  end subroutine end_fields

end module format_input
