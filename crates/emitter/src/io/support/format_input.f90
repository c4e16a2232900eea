! Input under a format with U. Format control is done here, and the compiler converts the fields:
! a native READ takes `io%text` under the format `io%descriptors`.
module format_input
  use fields
  use unit_names
  implicit none

contains

  ! Obeys the format up to the next data edit descriptor or separate U or, with no item left, to
  ! where format control ends.
  subroutine obey_controls(io, has_item)
    type(statement), intent(inout) :: io
    logical, intent(in) :: has_item
    type(edit) :: next

    if (.not. io%has_units .and. io%status == 0) call fail(io, unit_error, 'the format is not valid for input')
    do while (io%status == 0)
      call next_edit(io)
      next = io%edits(io%edit)
      select case (next%what)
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
        io%at = max(io%at + next%width, 1)
      case (tab_edit)
        io%at = max(next%width, 1)
      case (scale_edit)
        io%scale = merge(-next%width, next%width, io%format%chars(next%first:next%first) == '-')
        io%has_new_modes = .true.
      case (mode_edit)
        if (io%format%chars(next%first:next%first) == 'B') io%blank = io%format%chars(next%last:next%last)
        if (io%format%chars(next%first:next%first) == 'D') io%decimal = io%format%chars(next%last:next%last)
        if (io%format%chars(next%first:next%first) == 'R') io%round = io%format%chars(next%last:next%last)
        io%has_new_modes = .true.
      case default
        call fail(io, unit_error, 'a format for input cannot hold a string')
      end select
    end do
  end subroutine obey_controls

  ! Reads the field of the next data edit descriptor into `io%value`, at its full width. `length`
  ! is that of a character item.
  subroutine next_field(io, sort, length)
    type(statement), intent(inout) :: io
    integer, intent(in) :: sort, length
    integer :: width, first, last, missing

    call obey_controls(io, .true.)
    if (io%status /= 0) return
    width = io%edits(io%edit)%width
    if (width < 0 .and. sort == character_item) width = length
    if (io%edits(io%edit)%what == name_edit) then
      call refuse_descriptor(io)
    else if (width <= 0 .and. sort /= character_item) then
      call fail(io, unit_error, 'an edit descriptor for input needs a width')
    end if
    if (io%status /= 0) return
    call take_field(io, width, sort /= character_item, first, last)
    ! Blanks before a number mean nothing in either blank mode.
    io%value%length = 0
    missing = width - (last + 1 - first)
    if (missing > 0 .and. sort /= character_item) call append_blanks(io%value, missing)
    call append(io%value, io%record%chars(first:last))
    if (missing > 0 .and. sort == character_item) call append_blanks(io%value, missing)
  end subroutine next_field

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
      modes(4:4) = io%blank(1:1)
      modes(7:7) = io%decimal(1:1)
      modes(10:10) = io%round(1:1)
      call append(io%descriptors, modes)
      io%has_new_modes = .false.
    end if
    call append(io%descriptors, io%format%chars(io%edits(io%edit)%first:io%edits(io%edit)%last))
    call append(io%descriptors, ',')
  end subroutine append_descriptor

  ! Reads the name that belongs to the last field, if the format has a U for it.
  subroutine next_name(io, has_name)
    type(statement), intent(inout) :: io
    logical, intent(out) :: has_name

    has_name = io%edits(io%edit)%spaces >= 0
    if (.not. has_name .and. io%edits(io%edit)%awaits_name .and. io%repeats == 0) then
      call obey_controls(io, .true.)
      has_name = io%edits(io%edit)%what == name_edit
      ! A group has come round again, and this edit descriptor is for the next item.
      if (.not. has_name) io%repeats = io%repeats + 1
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
      call next_field(io, sort, length)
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
    if (io%edits(io%edit)%what == name_edit) then
      call refuse_descriptor(io)
    else if (.not. is_advancing(io)) then
      if (io%is_external) call leave_position(io)
    else if (.not. io%is_whole) then
      ! A slash may lead past the end of an internal file, or to a record that does not exist.
      if (.not. (io%is_started .and. (io%has_rec .or. .not. io%is_external))) call next_record(io)
    end if
    call settle(io)
  end subroutine end_fields

end module format_input
