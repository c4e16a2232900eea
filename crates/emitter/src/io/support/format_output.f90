! Turns a format with U into a plain one for the items at hand, with each name as a string.
!
! The new format, `io%descriptors`, has one data edit descriptor for each value, so it never reverts.
! `io%text` collects one pass of a repetition; `io%value` is the pass before, made
! `io%like_passes` times.
module format_output
  use formats
  implicit none

contains

  ! Accounts for so many values. `name` is empty where U cannot apply.
  pure subroutine expect(io, values, name)
    type(statement), intent(inout) :: io
    integer, intent(in) :: values
    character(*), intent(in) :: name
    integer :: i

    do i = 1, values
      call copy_controls(io, .true.)
      if (io%status /= 0) return
      if (i == 1) call replace(io%word, name)
      call copy_edit(io)
      if (io%edit%spaces >= 0) call copy_name(io)
    end do
  end subroutine expect

  ! If the values could not be counted for sure, one too many meets DT and so fails.
  pure subroutine end_format(io, is_sure)
    type(statement), intent(inout) :: io
    logical, intent(in) :: is_sure

    call copy_controls(io, .false.)
    if (.not. is_sure) call append(io%text, ',DT')
    call end_pass(io)
    call copy_passes(io)
    if (io%descriptors%length == 0) call append(io%descriptors, '(')
    io%descriptors%chars(1:1) = '('
    call append(io%descriptors, ')')
  end subroutine end_format

  ! Copies up to the next data edit descriptor or, with no item left, to where format control ends.
  pure subroutine copy_controls(io, has_item)
    type(statement), intent(inout) :: io
    logical, intent(in) :: has_item

    do while (io%status == 0)
      call next_edit(io)
      if (io%has_looped) call end_pass(io)
      select case (io%edit%what)
      case (data_edit)
        return
      case (colon_edit)
        if (.not. has_item) return
      case (group_end)
        if (.not. has_item) return
        call revert(io)
        call end_pass(io)
        call append(io%text, ',/')
      case (name_edit)
        call copy_name(io)
      case default
        call copy_edit(io)
      end select
    end do
  end subroutine copy_controls

  pure subroutine copy_edit(io)
    type(statement), intent(inout) :: io

    call append(io%text, ',')
    call append(io%text, io%format%chars(io%edit%first:io%edit%last))
  end subroutine copy_edit

  pure subroutine copy_name(io)
    type(statement), intent(inout) :: io
    integer :: width

    if (io%word%length == 0) then
      call refuse_descriptor(io)
      return
    end if
    width = io%edit%name_width
    if (width < 0) width = io%word%length
    call append(io%text, ',"')
    call append_blanks(io%text, io%edit%spaces + max(width - io%word%length, 0))
    call append(io%text, io%word%chars(:min(width, io%word%length)))
    call append(io%text, '"')
  end subroutine copy_name

  ! Passes that come out alike share a repeat count, which keeps the format of a large array short.
  pure subroutine end_pass(io)
    type(statement), intent(inout) :: io
    logical :: is_alike

    if (io%text%length == 0) return
    is_alike = io%text%length == io%value%length
    if (is_alike) is_alike = io%text%chars(:io%text%length) == io%value%chars(:io%value%length)
    if (.not. is_alike) then
      call copy_passes(io)
      call replace(io%value, io%text%chars(:io%text%length))
    end if
    io%like_passes = io%like_passes + 1
    io%text%length = 0
  end subroutine end_pass

  pure subroutine copy_passes(io)
    type(statement), intent(inout) :: io

    if (io%like_passes == 1) then
      call append(io%descriptors, io%value%chars(:io%value%length))
    else if (io%like_passes > 1) then
      call append(io%descriptors, ',')
      call append_integer(io%descriptors, int(io%like_passes, int64))
      io%value%chars(1:1) = '('
      call append(io%descriptors, io%value%chars(:io%value%length))
      call append(io%descriptors, ')')
    end if
    io%like_passes = 0
  end subroutine copy_passes

end module format_output
