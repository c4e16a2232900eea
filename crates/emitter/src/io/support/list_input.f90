! List-directed input of the items that have no unit. A native READ of `io%text` converts them.
module list_input
  use list_values
  implicit none

contains

  subroutine gather_values(io, values, sort)
    type(statement), intent(inout) :: io
    integer, intent(in) :: values, sort
    integer :: i

    io%text%length = 0
    do i = 1, values
      call next_value(io, sort)
      if (io%is_ended .or. io%status /= 0) exit
      ! A repeat count of one makes a null value, and keeps a star in the value from starting another.
      if (io%value%length == 0) then
        call append(io%text, '1*')
      else
        if (index(io%value%chars(:io%value%length), '*') > 0) call append(io%text, '1*')
        call append(io%text, io%value%chars(:io%value%length))
      end if
      call append(io%text, ' ')
    end do
    call append(io%text, '/')
  end subroutine gather_values

  pure subroutine end_list(io)
    type(statement), intent(inout) :: io
    integer :: first, last

    call settle_input(io)
    if (io%status /= 0 .or. .not. io%has_stray_word) return
    call find_word(io, first, last)
    call fail(io, unit_error, 'the word after the last value is not a name of its unit: ')
    call append(io%message, io%record%chars(first:last))
  end subroutine end_list

end module list_input
